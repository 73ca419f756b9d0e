import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DistError } from '@allranks/core';
import { describe, expect, test } from 'vitest';
import { spawn } from '../dist/index.js';
import { eventually, folder, isRunning, script } from './launcher.js';

describe.concurrent('spawn', () => {
  test('passes cloneable arguments and gives the results by rank', async () => {
    const module = script(`export default async (given, map, big) =>
      ({ given, rank, extra: process.env.EXTRA, scaled: map.get('data').map((x) => x * given), big: big + 1n });`);
    const data = Float32Array.from({ length: 500_000 }, (_, index) => index);
    const options = { nprocs: 3, args: [new Map([['data', data]]), 2n ** 70n], env: { EXTRA: 'yes' } };
    const results = await spawn(pathToFileURL(module), options);
    expect(results.map(({ scaled, ...rest }) => ({ ...rest, last: scaled.at(-1) }))).toEqual(
      [0, 1, 2].map((rank) => ({
        given: rank,
        rank,
        extra: 'yes',
        big: 2n ** 70n + 1n,
        last: 499_999 * rank,
      })),
    );
  });

  test.for(['ts', 'mts'])('takes the path of a .%s module', async (extension) => {
    expect(await spawn(script('export default (n: number): number => n + 5;', extension))).toEqual([5]);
  });

  test('stops the others when one throws, and rejects with its error as the cause', async () => {
    const module = script(`export default () => {
      if (rank === 1) throw Object.assign(new RangeError('too far'), { code: 'FAR' });
      return new Promise(stay);
    };`);
    const error = await spawn(module, { nprocs: 2 }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(DistError);
    expect(error).toMatchObject({ code: 'ERR_DIST_WORKER_FAILED', ranks: [1] });
    expect(error.cause).toMatchObject({ name: 'RangeError', message: 'too far', code: 'FAR' });
    expect(error.cause.stack).toContain(module);
  });

  test.for([
    ['has no default function', 'export default 3;', /not a function/],
    ['exits early', 'export default () => process.exit(0);', /exited before its function returned/],
    ['returns what cannot be cloned', 'export default () => () => {};', /could not be cloned/],
    [
      'spawns itself',
      `import { spawn } from '${new URL('../dist/index.js', import.meta.url)}'; await spawn(import.meta.url);`,
      /spawns itself again/,
    ],
  ])('rejects when the module %s', async ([, code, message]) => {
    await expect(spawn(script(code))).rejects.toThrow(message);
  });

  test('ends the processes when its signal aborts', async () => {
    const path = join(folder, 'pid');
    const module = script(`import { renameSync, writeFileSync } from 'node:fs';
      export default (_, path) => { writeFileSync(path + '~', String(process.pid)); renameSync(path + '~', path); return new Promise(stay); };`);
    const controller = new AbortController();
    const call = spawn(module, { args: [path], signal: controller.signal });
    await eventually(() => expect(existsSync(path)).toBe(true));
    controller.abort('enough');
    await expect(call).rejects.toBe('enough');
    expect(isRunning(readFileSync(path, 'utf8'))).toBe(false);
  });

  test('refuses wrong arguments', async () => {
    await expect(spawn('a.js', { nprocs: 0 })).rejects.toThrow(RangeError);
    await expect(spawn('a.js', { args: [() => {}] })).rejects.toThrow(TypeError);
    await expect(spawn(() => {})).rejects.toThrow(/URL or path/);
  });
});
