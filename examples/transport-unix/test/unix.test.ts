import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { listCases } from '@allranks/conformance';
import { createDevice } from '@allranks/core';
import { afterAll, describe, expect, test } from 'vitest';
import '../dist/index.js';

// The killed process of the kit cannot remove its socket, so all of them go into a folder of their own.
const directory = mkdtempSync(join(tmpdir(), 'unix-'));
process.env.TMPDIR = directory;
afterAll(() => rmSync(directory, { recursive: true }));

describe('conformance', () => {
  const deviceModule = new URL('device.mjs', import.meta.url);
  for (const { name, run } of listCases({ createDevice: () => createDevice('unix'), deviceModule })) {
    test(name, run);
  }
});

test('listens in the given folder, and leaves nothing there', async () => {
  const own = mkdtempSync(join(directory, 'own-'));
  const device = await createDevice('unix', { directory: own });
  expect(readdirSync(own)).toHaveLength(1);
  await device.close();
  expect(readdirSync(own)).toEqual([]);
});

test('says what is wrong with a folder', async () => {
  await expect(createDevice('unix', { directory: join(directory, 'missing') })).rejects.toThrow(
    /Cannot listen/,
  );
  await expect(createDevice('unix', { directory: 'x'.repeat(100) })).rejects.toThrow(/shorter directory/);
  await expect(createDevice('unix', { directory: 5 })).rejects.toThrow(TypeError);
});
