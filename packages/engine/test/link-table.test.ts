import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createLinkDevice, loadAddon } from '../dist/index.js';

const folder = mkdtempSync(join(tmpdir(), 'allranks-link-'));
const moduleUrl = pathToFileURL(join(folder, 'index.js')).href;
writeFileSync(join(folder, 'package.json'), '{ "name": "allranks-transport-pigeon" }');
mkdirSync(join(folder, 'build/Release'), { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));

const cmakeJs = createRequire(import.meta.url).resolve('cmake-js/package.json');
const nodeApi = join(dirname(createRequire(cmakeJs).resolve('node-api-headers/package.json')), 'include');
const abi = fileURLToPath(new URL('../include', import.meta.url));

function compile(name, args, input = '') {
  const output = join(folder, 'build/Release', `${name}.node`);
  execFileSync('cc', ['-shared', '-fPIC', '-I', nodeApi, '-o', output, ...args], input ? { input } : {});
  return loadAddon(moduleUrl, name).link;
}

function buildLink(name, table) {
  const source = `#include "allranks/addon.h"
    static const allranks_link_table table = ${table};
    NAPI_MODULE_INIT() { return allranks_export_link(env, exports, &table); }`;
  return compile(name, ['-I', abi, '-xc', '-'], source);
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

describe('a link that was built against the first release', () => {
  let link: object;
  beforeAll(() => {
    const fixture = fileURLToPath(new URL('link-abi-1', import.meta.url));
    link = compile('first', ['-I', fixture, join(fixture, 'link.c')]);
  });

  test.each([
    { how: 'as streams', direct: '0', interfaces: 1 },
    { how: 'directly', direct: '1000', interfaces: 1 },
    { how: 'striped', direct: '1000', interfaces: 2 },
  ])('carries messages, puts and gets $how', async ({ direct, interfaces }) => {
    const [first, ...others] = Array.from({ length: interfaces }, () =>
      createLinkDevice({ link, options: { direct } }),
    );
    const device = others.length > 0 ? first.stripe(others) : first;
    onTestFinished(() => device.close());
    const contexts = [0, 1].map((rank) => device.createContext(rank, 2));
    await Promise.all(
      contexts.map((context, rank) =>
        context.createPair(1 - rank).connect(contexts[1 - rank].address().bytes()),
      ),
    );

    for (const size of [1, 999, 70_000, 3_000_000]) {
      const arrays = [randomBytes(size), Buffer.alloc(size)];
      const [here, there] = arrays.map((array, rank) => contexts[rank].createUnboundBuffer(array));
      const expectCopy = () => expect(arrays[1].equals(arrays[0]), `${size} bytes`).toBe(true);
      here.send(1, 7);
      there.recv(0, 7);
      await Promise.all([here.waitSend(), there.waitRecv()]);
      expectCopy();

      const key = there.remoteKey();
      arrays[0].set(randomBytes(size));
      here.put(key, 0, 0, 0, size);
      await here.waitSend();
      expectCopy();
      arrays[1].set(randomBytes(size));
      here.get(key, 0, 0, 0, size);
      await here.waitRecv();
      expectCopy();
    }
  });
});

test('an addon that cannot load gives one error with the cause and the cure', () => {
  writeFileSync(join(folder, 'build/Release/damaged.node'), 'not a library');
  expect(() => loadAddon(moduleUrl, 'damaged')).toThrow(
    expect.objectContaining({
      code: 'ERR_DIST_ADDON',
      message: expect.stringMatching(/allranks-transport-pigeon.*does not load.*damaged.*cmake-js/s),
    }),
  );
});
