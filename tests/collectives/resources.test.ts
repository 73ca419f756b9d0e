import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cleanEnv, type Job, nodeBinary, runRanks, startRanks } from '../harness/ranks.js';

const MiB = 2 ** 20;

describe.each(['tcp', 'shm'])('two ranks over %s', (backend) => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(2, { backend, execArgv: ['--expose-gc'] });
  });
  afterAll(() => job.close());

  test("an allReduce of 64 MiB finishes while one rank's JavaScript spins", async () => {
    const ends = await job.run(async ({ world, rank }) => {
      const data = new Float32Array(2 ** 24).fill(rank + 1);
      const done = new Int32Array(new SharedArrayBuffer(4));
      const work = world.allReduce(data);
      if (rank === 0) {
        // Only the other rank can end this loop, and it does so once it has its result.
        const signalled = world.recv(done, 1);
        while (Atomics.load(done, 0) === 0);
        await Promise.all([work, signalled]);
      } else await work.then(() => world.send(done.fill(1), 0));
      return [data[0], data.at(-1)];
    });
    expect(ends.flat()).toEqual([3, 3, 3, 3]);
  });

  test('an idle group uses under 1% of a core', async () => {
    const shares = await job.run(async ({ world, sleep }) => {
      await world.allReduce(await world.allocate(Float32Array, 2 ** 16));
      const { runSync } = world.prepare('barrier');
      for (let count = 0; count < 100; count++) runSync();
      // The least of several seconds, since the compiler and the collector may use any one of them.
      let least = Infinity;
      for (let attempt = 0; attempt < 10 && least >= 0.01; attempt++) {
        const before = process.cpuUsage();
        await sleep(1000);
        const { user, system } = process.cpuUsage(before);
        least = Math.min(least, (user + system) / 1e6);
      }
      return least;
    });
    expect(Math.max(...shares)).toBeLessThan(0.01);
  });

  test('an allReduce of 1 GiB needs under 16 MiB besides the array', async () => {
    const results = await job.run(async ({ world, rank, require }) => {
      const fs = require('node:fs');
      const peak = () => 1024 * /VmHWM:\s*(\d+)/.exec(fs.readFileSync('/proc/self/status', 'latin1'))[1];
      gc();
      const data = new Float32Array(2 ** 28).fill(rank + 1);
      fs.writeFileSync('/proc/self/clear_refs', '5'); // the peak starts again from here
      const before = peak();
      await world.allReduce(data);
      return { grown: peak() - before, ends: [data[0], data.at(-1)] };
    });
    for (const { grown, ends } of results) {
      expect(ends).toEqual([3, 3]);
      expect(grown).toBeLessThan(16 * MiB);
    }
  });
});

describe.each([
  ['one rank, where all finish at once', 1],
  ['two ranks', 2],
])('small operations on %s', (_, size) => {
  let job: Job;
  beforeAll(async () => {
    // V8 would otherwise widen its young generation, by up to 48 MiB and at a time of its choosing.
    job = await startRanks(size, { execArgv: ['--expose-gc', '--max-semi-space-size=1'] });
  });
  afterAll(() => job.close());

  test.each(['plain', 'prepared'])('do not stop a timer when they are %s', (way) =>
    job.run(async ({ world }, way) => {
      let ticks = 0;
      const timer = setInterval(() => ticks++, 1);
      const fewest = new Int32Array(1);
      const { run } = world.prepare('allReduce', fewest, { op: 'min' });
      while (fewest[0] < 20) {
        fewest[0] = ticks;
        await (way === 'plain' ? world.allReduce(fewest, { op: 'min' }) : run());
      }
      clearInterval(timer);
    }, way),
  );

  // On a crowded machine each operation can cost a trip through the scheduler.
  test('leave memory flat over a million', { timeout: 400_000 }, async () => {
    const grown = await job.run(async ({ world }) => {
      const data = new Float32Array(2);
      const memoryAfter = async (count) => {
        // In bursts, so that ranks need not take turns on a busy machine for each one.
        for (let index = 1; index <= count; index++) {
          const work = world.allReduce(data);
          if (index % 100 === 0) await work;
          // Left alone, V8 lets 16 MiB of garbage gather, and gives the pages back only later.
          if (index % 50_000 === 0) gc();
        }
        return process.memoryUsage.rss();
      };
      const warm = await memoryAfter(300_000);
      return (await memoryAfter(1_000_000)) - warm;
    });
    // A leak of 16 bytes an operation would exceed this.
    expect(Math.max(...grown)).toBeLessThan(12 * MiB);
  });
});

test('collectives and messages move more than 2 GiB, at an offset', () =>
  runRanks(
    2,
    async ({ world, rank, assert }) => {
      const length = 2 ** 31 + 4099;
      const data = new Uint8Array(length + 3).subarray(3);
      const places = [0, 2 ** 30 + 1, 2 ** 31 - 1, 2 ** 31, length - 1];
      const marks = () => places.map((place) => data[place]);
      for (const [index, place] of places.entries()) data[place] = (rank + 1) * (index + 1);
      await world.allReduce(data);
      assert.deepEqual(marks(), [3, 6, 9, 12, 15]);

      for (const place of places) data[place] += rank;
      if (rank === 1) await world.send(data, 0);
      else assert.equal((await world.recv(data, 1)).byteLength, length);
      assert.deepEqual(marks(), [4, 7, 10, 13, 16]);
    },
    { backend: 'tcp' },
  ));

test('a pending operation keeps the process alive, and an idle group does not', () => {
  const script = `
    const { init } = require('@allranks/collectives');
    init().then((world) => world.recv(new Int8Array(1), 0, { timeout: 200 }).catch(({ name }) => console.log(name)));`;
  const cwd = fileURLToPath(new URL('.', import.meta.url));
  const { status, stdout } = spawnSync(nodeBinary, ['-e', script], { cwd, env: cleanEnv(), timeout: 60_000 });
  expect([status, String(stdout)]).toEqual([0, 'DistTimeoutError\n']);
});
