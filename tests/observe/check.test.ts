import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Job, startRanks } from '../harness/ranks.js';

const CALLS = new URL('./calls.js', import.meta.url).href;

describe.each([
  ['a native transport', 'tcp', undefined],
  ['a transport in TypeScript', 'unix', undefined],
  ['two interfaces', 'tcp', 'lo,127.0.0.0/8'],
])('with one rank at the level detail, over %s', (_, backend, interfaces) => {
  // Elsewhere the mismatch may end the exchange of the ranks' notes.
  const hasNotes = backend === 'tcp';
  let job: Job;
  beforeAll(async () => {
    const env = (rank) => ({
      ALLRANKS_DEBUG: rank === 1 ? 'detail' : 'off',
      ALLRANKS_SOCKET_IFNAME: interfaces,
    });
    job = await startRanks(3, { backend, env });
    await job.run((context) => {
      const { world, state } = context;
      state.fresh = () => world.newGroup([0, 1, 2]);
      state.wait = (work) => (world.backend === 'unix' ? work : work.waitSync());
    });
  });
  afterAll(() => job?.close());

  test('calls that are not awaited keep their order', async () => {
    const results = await job.run(async ({ world, rank, state }) => {
      const data = Int32Array.of(rank + 1);
      world.allReduce(data);
      world.scan(data);
      const names = world.allGatherObject(`r${rank}`);
      const all = rank === 0 ? [1, 2, 3].map((length) => new Int32Array(length)) : null;
      world.gather(all, new Int32Array(rank + 1).fill(rank));
      world.broadcast(data, { root: 2 });
      await state.wait(world.barrier());
      return [data[0], await state.wait(names), all?.flatMap((block) => [...block])];
    });
    expect(results[0]).toEqual([18, ['r0', 'r1', 'r2'], [0, 1, 1, 2, 2, 2]]);
    expect(results.map(([value]) => value)).toEqual([18, 18, 18]);
  });

  test('a mismatch changes no array, and names the places of both calls', async () => {
    const results = await job.run(async ({ rank, state, failure }, calls) => {
      const { reduceHere, broadcastThere } = await import(calls);
      const group = await state.fresh();
      await group.barrier();
      const data = new Int32Array(1000).fill(rank + 1);
      const error = await failure(() => state.wait((rank === 2 ? broadcastThere : reduceHere)(group, data)));
      return { ...error, values: [...new Set(data)] };
    }, CALLS);
    for (const [rank, { name, message, values }] of results.entries()) {
      expect(name).toBe('DistMismatchError');
      expect(values).toEqual([rank + 1]);
      expect(message).toContain('collective 1, before any data moved');
      expect(message).toContain('rank 2 called broadcast(int32[1000], root 0)');
      if (!hasNotes) continue;
      expect(message).toMatch(/rank 2 was at broadcastThere \(.*calls\.js:8:/);
      expect(message).toMatch(/rank [01] was at reduceHere \(.*calls\.js:4:/);
    }
    expect(results[1].stack.split('\n')[1]).toMatch(/at reduceHere \(.*calls\.js:4:/);
  });

  test("splits that differ between two ranks stop the third's call too", async () => {
    const results = await job.run(async ({ rank, state, failure }) => {
      const group = await state.fresh();
      const outputSplits = [rank === 2 ? 65_538 : 2, 2, 2];
      const output = new Uint8Array(outputSplits[0] + 4);
      const first = group.allToAll(output, new Uint8Array(6).fill(9), { outputSplits });
      const later = failure(group.barrier());
      return { ...(await failure(first)), later: await later, changed: output.includes(9) };
    });
    for (const { ranks, message, later, changed } of results) {
      expect({ ranks, changed }).toEqual({ ranks: [0, 2], changed: false });
      const exact = 'rank 0 sends 2 elements to rank 2, which expects 65538';
      expect(message).toMatch(hasNotes ? exact : new RegExp(`${exact}|their splits differ`));
      expect(later.name).toBe('DistMismatchError');
    }
  });

  test("a timeout counts the user's calls, and has the stack of its own", async () => {
    const error = await job.run(async ({ world, rank, state, failure }, calls) => {
      const { reduceHere } = await import(calls);
      const group = await state.fresh();
      for (let round = 0; round < 2; round++) await group.barrier();
      await world.barrier();
      const hurried = { allReduce: (data) => group.allReduce(data, { timeout: 100 }) };
      const error = rank === 1 && (await failure(reduceHere(hurried, new Int32Array(1))));
      await world.barrier();
      return error;
    }, CALLS);
    expect(error[1]).toMatchObject({ name: 'DistTimeoutError', ranks: [0, 2] });
    expect(error[1].message).toContain("the group's collective 2");
    expect(error[1].message).toContain('last finished barrier(), collective 1');
    expect(error[1].stack).toMatch(/at reduceHere \(.*calls\.js:4:/);
  });

  test('a signal ends a call that waits in its check', async () => {
    const errors = await job.run(async ({ world, rank, state, failure }) => {
      const group = await state.fresh();
      const error = rank === 0 && (await failure(group.barrier({ signal: AbortSignal.timeout(20) })));
      await world.barrier();
      return error || failure(group.barrier());
    });
    expect(errors).toMatchObject([{ name: 'TimeoutError' }, ...Array(2).fill({ code: 'ERR_DIST_ABORTED' })]);
  });

  test('the survivors of a death go on checking', async () => {
    job.ranks[0].kill();
    const survivors = job.ranks.slice(1).map((each) =>
      each.run(async ({ world, rank, failure }) => {
        await failure(world.barrier());
        const group = await world.shrink();
        return [await group.allGatherObject(rank), await failure(group.allReduce(new Int32Array(rank)))];
      }),
    );
    for (const [ranks, { message }] of await Promise.all(survivors)) {
      expect(ranks).toEqual([1, 2]);
      expect(message).toContain('before any data moved');
    }
  });
});
