import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { createLinkDevice, loadAddon } from '../dist/index.js';

const folder = mkdtempSync(join(tmpdir(), 'allranks-link-'));
const moduleUrl = pathToFileURL(join(folder, 'index.js')).href;
writeFileSync(join(folder, 'package.json'), '{ "name": "allranks-transport-pigeon" }');
mkdirSync(join(folder, 'build/Release'), { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));

const cmakeJs = createRequire(import.meta.url).resolve('cmake-js/package.json');
const nodeApi = join(dirname(createRequire(cmakeJs).resolve('node-api-headers/package.json')), 'include');
const abi = fileURLToPath(new URL('../include', import.meta.url));

function buildLink(name, table) {
  const source = `#include "allranks/addon.h"
    static const allranks_link_table table = ${table};
    NAPI_MODULE_INIT() { return allranks_export_link(env, exports, &table); }`;
  const output = join(folder, 'build/Release', `${name}.node`);
  execFileSync('cc', ['-shared', '-fPIC', '-xc', '-', '-I', nodeApi, '-I', abi, '-o', output], {
    input: source,
  });
  return loadAddon(moduleUrl, name).link;
}

describe('a link table', () => {
  test('of another ABI version is refused with both versions', () => {
    const link = buildLink('newer', '{77, sizeof table, "pigeon"}');
    expect(() => createLinkDevice({ link })).toThrow(
      expect.objectContaining({
        name: 'DistBackendError',
        message: expect.stringMatching(/built for link ABI 77, but this engine has link ABI 1/),
      }),
    );
  });

  test('that lacks a required function is refused', () => {
    const link = buildLink('empty', '{ALLRANKS_LINK_ABI, sizeof table, "pigeon"}');
    expect(() => createLinkDevice({ link })).toThrow(/lacks a member/);
  });

  test('must be the tagged external', () => {
    expect(() => createLinkDevice({ link: {} })).toThrow(TypeError);
  });
});

test('an addon that cannot load gives one error with each cause and the cure', () => {
  writeFileSync(join(folder, 'build/Release/damaged.node'), 'not a library');
  expect(() => loadAddon(moduleUrl, 'damaged')).toThrow(
    expect.objectContaining({
      code: 'ERR_DIST_ADDON',
      message: expect.stringMatching(
        /allranks-transport-pigeon.*does not load.*damaged.*does not exist.*cmake-js/s,
      ),
    }),
  );
});
