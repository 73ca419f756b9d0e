// What 'auto' does where native transports do not load, on all ranks or on some.
import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, describe, expect, test } from 'vitest';
import { cleanEnv, type Job, nodeBinary, startRanks } from '../harness/ranks.js';
import { installUmbrella } from './installed-umbrella.js';

const notices = (output: string) => output.split('\n').filter((line) => line.includes('slower transport'));

describe('the main job, from the umbrella', () => {
  const project = mkdtempSync(join(tmpdir(), 'allranks-last-resort-'));
  afterAll(() => rmSync(project, { recursive: true }));
  const umbrella = installUmbrella(project);
  cpSync(new URL('../../examples/allreduce.js', import.meta.url), join(project, 'allreduce.mjs'));
  const binaries = readdirSync(umbrella, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.node'))
    .map((name) => join(umbrella, name));
  const engine = binaries.find((path) => path.endsWith('engine.node'));

  const damage = (paths: string[]) => {
    for (const path of paths) writeFileSync(path, 'no library');
  };
  const remove = (paths: string[]) => {
    for (const path of paths) rmSync(path);
  };

  // Each case leaves less than the one before.
  test.for<[string, string, () => void, RegExp]>([
    ['--no-addons', '--no-addons', () => {}, /Addons are turned off/],
    ["all binaries but the engine's", '', () => remove([engine]), /@allranks\/engine .* no binary/],
    ['damaged binaries', '', () => damage(binaries), /\. engine\.node does not load .* It is damaged/],
    ['no binary', '', () => remove(binaries), /no binary for this platform/],
  ])('runs on net with %s, and says why once', async ([, NODE_OPTIONS, prepare, cause]) => {
    prepare();
    const env = { ...cleanEnv(), NODE_PATH: undefined, NODE_OPTIONS };
    const command = [join(umbrella, 'umbrella/bin/allranks.js'), 'run', '-n', '2', 'allreduce.mjs'];
    const { stdout, stderr } = await promisify(execFile)(nodeBinary, command, { cwd: project, env });
    expect(stdout.match(/over net: .* are right/g)).toHaveLength(2);
    expect(stderr.trim().split('\n')).toEqual([expect.stringMatching(cause)]);
    expect(stderr).toMatch(/rank 0 cannot use tcp: .* rank 1 either\. `allranks doctor`/);
  });
});

/** Makes a rank lack these transports, as on another platform. */
function lose({ require }, names) {
  for (const name of names) {
    require('@allranks/core').registerTransport({
      name,
      isAvailable: () => 'It is not for here.',
      createDevice() {},
    });
  }
}

/** Joins, sums, and gives the backend and the transports that were loaded. */
async function joinAndSum(context, options = {}) {
  const world = await context.allranks.init({ timeout: 90_000, ...options });
  context.world = world;
  const [sum] = await world.allReduce(Int32Array.of(world.rank + 1));
  context.assert.equal(sum, (world.size * (world.size + 1)) / 2);
  return {
    backend: world.backend,
    loaded: [...globalThis[Symbol.for('allranks.registry')].transports.keys()],
  };
}

/** Ends the job, so that all its output is there. */
async function noticesOf(job: Job) {
  await job.close();
  return job.ranks.flatMap((rank) => notices(rank.output));
}

describe.concurrent('ranks that differ', () => {
  async function start(lost: string[][], { onTestFinished }, env?: (rank: number) => NodeJS.ProcessEnv) {
    const job = await startRanks(lost.length, { init: false, env });
    onTestFinished(() => job.close());
    await Promise.all(job.ranks.map((rank, index) => rank.run(lose, lost[index])));
    return job;
  }

  test('load nothing after tcp where all have it, and say nothing of net if it is asked for', async (context) => {
    const job = await start([[], []], context);
    expect(await job.run(joinAndSum)).toEqual(Array(2).fill({ backend: 'shm,tcp', loaded: ['shm', 'tcp'] }));
    expect(await job.run(joinAndSum, { name: 'asked', backend: 'net' })).toMatchObject(
      Array(2).fill({ backend: 'net' }),
    );
    expect(await noticesOf(job)).toEqual([]);
  });

  test("agree on uv in silence, or else on net, and keep tcp's options", async (context) => {
    const job = await start([[], ['shm', 'tcp']], context);
    expect(await job.run(joinAndSum)).toMatchObject(Array(2).fill({ backend: 'uv' }));
    await job.ranks[0].run(lose, ['uv']);
    expect(await job.run(joinAndSum, { name: 'second' })).toMatchObject(Array(2).fill({ backend: 'net' }));
    const pinned = { name: 'third', transports: { tcp: { iface: 'absent0' } } };
    const errors = await job.run(({ allranks, failure }, options) => failure(allranks.init(options)), pinned);
    expect(errors).toMatchObject(Array(2).fill({ message: expect.stringContaining('absent0') }));
    expect(await noticesOf(job)).toEqual([
      expect.stringContaining('rank 0 has shm and tcp and net; rank 1 has uv and net'),
    ]);
  });

  test("take no option from another's transport but where to listen, and may name several interfaces", async (context) => {
    const job = await start([[], ['shm', 'tcp']], context);
    await job.run(({ require }) => {
      const traits = { priority: 350, takesInterfaces: true };
      require('@allranks/core').registerTransport({
        name: 'quic',
        traits,
        isAvailable: () => false,
        createDevice() {},
      });
    });
    const quic = { transports: { quic: { congestion: 'bbr' } } };
    expect(await job.run(joinAndSum, quic)).toMatchObject(Array(2).fill({ backend: 'uv' }));
    const striped = { name: 'second', transports: { uv: { iface: ['lo', 'lo'] } } };
    expect(await job.run(joinAndSum, striped)).toMatchObject(Array(2).fill({ backend: 'uv' }));
  });

  test('name the one with no binaries, whose subgroups and survivors work', async (context) => {
    const job = await start([[], [], []], context, (rank) =>
      rank === 2 ? { NODE_OPTIONS: '--no-addons' } : {},
    );
    expect(await job.run(joinAndSum)).toMatchObject(Array(3).fill({ backend: 'net' }));
    const inSubgroup = async ({ world }, ranks) => {
      const group = await world.newGroup(ranks, { backend: 'auto' });
      const sum = await group?.allReduce(Int32Array.of(world.rank + 1));
      await group?.close();
      return group && `${group.backend}: ${sum}`;
    };
    expect((await job.run(inSubgroup, [0, 1])).filter(Boolean)).toEqual(['shm,tcp: 3', 'shm,tcp: 3']);
    expect((await job.run(inSubgroup, [1, 2])).filter(Boolean)).toEqual(['net: 5', 'net: 5']);

    job.ranks[1].kill();
    const survive = async ({ world, failure, rank }) => {
      await failure(world.barrier());
      const rest = await world.shrink();
      const again = await rest.newGroup([0, 1], { backend: 'auto' });
      const sums = [rest, again].map(
        async (group) => `${group.backend}: ${await group.allReduce(Int32Array.of(rank + 1))}`,
      );
      return Promise.all(sums);
    };
    const results = await Promise.all([0, 2].map((rank) => job.ranks[rank].run(survive)));
    expect(results.flat()).toEqual(Array(4).fill('net: 4'));
    expect(await noticesOf(job)).toEqual([
      expect.stringMatching(/rank 2 cannot use tcp: .*Addons are turned off/),
    ]);
  });

  test('all fail if they have nothing in common, and never take plain text for TLS', async (context) => {
    const job = await start(
      [
        ['uv', 'net', 'tls'],
        ['shm', 'tcp', 'tls'],
      ],
      context,
    );
    const attempt = ({ allranks, failure }, options) =>
      failure(allranks.init({ timeout: 90_000, ...options }));
    const refusal = (text) =>
      Array(2).fill({ code: 'ERR_DIST_BACKEND_UNAVAILABLE', message: expect.stringContaining(text) });
    expect(await job.run(attempt, {})).toMatchObject(
      refusal('rank 0 has shm and tcp; rank 1 has uv and net'),
    );
    expect(await job.run(attempt, { transports: { tls: {} } })).toMatchObject(
      refusal("'tls' is not available"),
    );
  });
});
