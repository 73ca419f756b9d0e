// How names become backends and transports. Each case is a fresh process, in a folder with only some packages.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, describe, expect, test } from 'vitest';
import { cleanEnv, nodeBinary } from '../harness/ranks.js';

const PACKAGES = fileURLToPath(new URL('../../packages', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'allranks-registry-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** Gives what a program prints last, with `transports` of ours installed and any further packages. */
async function run(transports: string[], program: string, { packages = {}, env = {} } = {}) {
  const folder = mkdtempSync(join(scratch, 'project-'));
  const home = (name) => join(folder, 'node_modules/@allranks', name);
  // Copies, because from their own places these would find every transport of the workspace.
  for (const name of ['core', 'store', 'collectives']) {
    for (const part of ['dist', 'package.json'])
      cpSync(join(PACKAGES, name, part), join(home(name), part), { recursive: true });
  }
  for (const name of transports) symlinkSync(join(PACKAGES, `transport-${name}`), home(`transport-${name}`));
  for (const [name, source] of Object.entries<string>(packages)) {
    mkdirSync(home(name));
    writeFileSync(join(home(name), 'package.json'), '{ "type": "module" }');
    writeFileSync(join(home(name), 'index.js'), source);
  }
  const prelude = `
    import { init, isBackendAvailable } from '@allranks/collectives';
    import { registerBackend, registerPackage, registerTransport, StreamDevice } from '@allranks/core';
    import { HashStore } from '@allranks/store';
    const third = async (name, traits) => {
      const { unixTransport } = await import('${import.meta.resolve('allranks-transport-unix')}');
      registerTransport({ name: 'unix', isAvailable: () => false, createDevice() {} });
      registerTransport({ ...unixTransport, name, traits });
    };
    async function chosen(options) {
      const store = new HashStore();
      const view = (rank) => new Proxy(store, { get: (_, key) => typeof store[key] !== 'function' ? store[key]
        : (first, ...rest) => store[key](JSON.parse(JSON.stringify(first).replaceAll('/rank' + rank + '/', '/job/')), ...rest) });
      const groups = await Promise.all([0, 1].map((rank) => init({ store: view(rank), name: 'rank' + rank, rank, worldSize: 2, ...options })));
      const [[sum]] = await Promise.all(groups.map((group) => group.allReduce(Int32Array.of(group.rank + 1))));
      await Promise.all(groups.map((group) => group.close()));
      return sum === 3 ? groups[0].backend : 'a wrong sum';
    }`;
  const main = `${prelude}\nconsole.log(await (async () => { ${program} })().catch((error) => error.message));`;
  writeFileSync(join(folder, 'main.mjs'), main);
  const options = { cwd: folder, env: { ...cleanEnv(), NODE_PATH: undefined, ...env } };
  return (await promisify(execFile)(nodeBinary, ['main.mjs'], options)).stdout.trim();
}

describe.concurrent("'auto'", () => {
  test.for([
    [
      'takes ours by their priority, down to one that reaches the network',
      ['uv', 'tcp', 'shm', 'tls'],
      '',
      'shm,tcp',
    ],
    ['takes uv where tcp is missing', ['uv', 'shm'], '', 'shm,uv'],
    ["takes a third party's transport that is the only one", [], "await third('ws')", 'ws'],
    ['prefers ours to one that states no priority', ['uv'], "await third('ws')", 'uv'],
    ['prefers ours to one of the same priority', ['tcp'], "await third('ws', { priority: 300 })", 'tcp'],
    [
      'prefers one that asks for a higher priority',
      ['shm', 'tcp'],
      "await third('ws', { priority: 401 })",
      'ws',
    ],
    ['takes the better alone where two cannot be combined', ['shm'], "await third('ws')", 'shm'],
    ['orders those of third parties', [], "await third('low'); await third('high', { priority: 1 })", 'high'],
  ])('%s', async ([, installed, setup, expected]) => {
    expect(await run(installed as string[], `${setup}; return chosen();`)).toBe(expected);
  });

  test('never takes one that opts out, and says what to install', async () => {
    const said = await run(['tls'], "await third('ws', { priority: -Infinity }); return chosen();");
    expect(said).toMatch(/Install the package @allranks\/transport-tcp\. Available here: tls, ws/);
  });

  test.for([
    ['linux', 'x64', 'tcp'],
    ['win32', 'x64', 'uv'],
    ['freebsd', 'x64', 'net'],
  ])('with nothing installed on %s-%s, names %s', async ([platform, arch, expected]) => {
    const program = `
      Object.defineProperties(process, { platform: { value: '${platform}' }, arch: { value: '${arch}' } });
      return chosen();`;
    expect(await run([], program)).toMatch(`Install the package @allranks/transport-${expected}.`);
  });

  test('gives no plain text where TLS is configured and not installed', async () => {
    const said = await run(['tcp'], 'return chosen();', { env: { ALLRANKS_TLS_CA: 'ca.pem' } });
    expect(said).toMatch("The backend 'tls' is not available. It is not installed.");
  });

  test('treats a transport under one of our names that does not describe itself as ours', async () => {
    const program = `
      const { shmTransport: { isAvailable, createDevice } } = await import('@allranks/transport-shm');
      registerTransport({ name: 'shm', isAvailable, createDevice });
      return chosen();`;
    expect(await run(['shm', 'tcp'], program)).toBe('shm,tcp');
  });
});

describe.concurrent('a backend', () => {
  const source = (isAvailable) => `
    import { registerBackend } from '@allranks/core';
    registerBackend({ name: 'Mine', isAvailable: () => ${isAvailable}, join({ options }) { throw new Error('joined with ' + options.level); } });`;

  test.for([
    ['loads on demand, and gets its options', source('true'), 'joined with 3'],
    [
      'says why it cannot run',
      source("'It needs a modem.'"),
      "The backend 'mine' is not available. It needs a modem.",
    ],
    [
      'that fails to load says why',
      "throw new Error('no binary')",
      "The backend 'mine' is not available. no binary",
    ],
    ['that registers nothing is named', '', "did not register a backend called 'mine'"],
  ])('%s', async ([, code, expected]) => {
    const program = "return init({ backend: 'mine', transports: { mine: { level: 3 } } });";
    expect(await run([], program, { packages: { 'backend-mine': code } })).toMatch(expected);
  });

  test("is never taken by 'auto'", async () => {
    const program = "return [await isBackendAvailable('mine'), await isBackendAvailable('auto')].join();";
    expect(await run([], program, { packages: { 'backend-mine': source('true') } })).toBe('true,false');
  });

  test.for([
    ["registerBackend({ name: 'tcp', isAvailable() {}, join() {} })", 'that name chooses transports'],
    ["registerBackend({ name: 'a b' })", "A backend's name has letters"],
    ["registerBackend({ name: 'mine', isAvailable() {} })", 'needs the functions isAvailable and join'],
    ["registerPackage('net', () => {})", 'needs a name like @allranks/transport-net'],
    ["await third('ws', { priority: 'high' })", 'needs a number as its priority'],
    ["await init({ backend: 'absent' })", 'Install allranks-transport-absent or @allranks/backend-absent'],
  ])('is refused: %s', async ([program, expected]) => {
    expect(await run([], program)).toMatch(expected);
  });
});
