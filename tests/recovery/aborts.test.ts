import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { connectMembers } from '../executors/members.js';
import { type Job, startRanks } from '../harness/ranks.js';

/** A task: starts, on rank 0 alone, each operation that a group has, and ends it in one way. */
async function interruptAll(context, way) {
  const { world, rank, failure } = context;
  const one = () => new Float32Array(4);
  const all = () => new Float32Array(8);
  const large = new Uint8Array(4 << 20);
  const calls = {
    allReduce: (group, options) => group.allReduce(one(), options),
    allReduceCoalesced: (group, options) => group.allReduceCoalesced([one(), all()], options),
    reduce: (group, options) => group.reduce(one(), options),
    broadcast: (group, options) => group.broadcast(one(), options),
    allGather: (group, options) => group.allGather(all(), one(), options),
    gather: (group, options) => group.gather(all(), one(), options),
    scatter: (group, options) => group.scatter(one(), all(), options),
    reduceScatter: (group, options) => group.reduceScatter(one(), all(), options),
    allToAll: (group, options) => group.allToAll(all(), all(), options),
    scan: (group, options) => group.scan(one(), options),
    barrier: (group, options) => group.barrier(options),
    monitoredBarrier: (group, options) => group.monitoredBarrier(options),
    broadcastObject: (group, options) => group.broadcastObject('value', options),
    allGatherObject: (group, options) => group.allGatherObject('value', options),
    gatherObject: (group, options) => group.gatherObject('value', options),
    scatterObject: (group, options) => group.scatterObject(['a', 'b'], options),
    newGroup: (group, options) => group.newGroup([0, 1], options),
    split: (group, options) => group.split(0, 0, options),
    send: (group, options) => group.send(large, 1, options),
    recv: (group, options) => group.recv(one(), 'any', options),
    batch: (group, options) => group.batch([{ op: 'recv', data: one(), peer: 1 }], options)[0],
    sendObject: (group, options) => group.sendObject(large, 1, options),
    recvObject: (group, options) => group.recvObject(1, options),
  };
  const outcomes = {};
  for (const [name, call] of Object.entries(calls)) {
    const group = await world.newGroup([0, 1]);
    const controller = new AbortController();
    if (way === 'a signal that has aborted') controller.abort('enough');
    const pending = rank === 0 && failure(call(group, { signal: controller.signal }));
    await world.barrier();
    if (way === 'a signal') controller.abort('enough');
    if (way === `abort on rank ${rank}`) group.abort('enough');
    const error = await pending;
    await world.barrier();
    const after = await group.barrier().then(
      () => 'usable',
      ({ code }) => code,
    );
    outcomes[name] = { error, after };
    const next = await group.shrink();
    await next.barrier();
    await next.close();
  }
  return outcomes;
}

const MESSAGES = ['send', 'recv', 'batch', 'sendObject', 'recvObject'];

describe.each(['tcp', 'shm', 'unix'])('on %s, every operation is ended by', (backend) => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(2, { backend });
  });
  afterAll(() => job?.close());

  test.each([0, 1])('abort on rank %i, which fails the group', async (rank) => {
    const [outcomes] = await job.run(interruptAll, `abort on rank ${rank}`);
    const error = { code: 'ERR_DIST_ABORTED', ranks: [rank], message: expect.stringContaining('enough') };
    for (const [name, outcome] of Object.entries(outcomes)) {
      expect(outcome, name).toMatchObject({ error, after: 'ERR_DIST_ABORTED' });
    }
  });

  test.each(['a signal', 'a signal that has aborted'])(
    '%s, which fails the group if it is a collective',
    async (way) => {
      const [own, other] = await job.run(interruptAll, way);
      for (const name of Object.keys(own)) {
        const after = MESSAGES.includes(name) ? 'usable' : 'ERR_DIST_ABORTED';
        expect([own[name], other[name]], name).toMatchObject([
          { error: { message: 'enough' }, after },
          { after },
        ]);
      }
    },
  );
});

test.each(['exits', 'crashes'])(
  'an abort reaches a member over a lazy pair that was never connected, if its rank %s at once',
  async (way) => {
    const job = await startRanks(8, { backend: 'tcp', init: { connect: 'lazy' } });
    onTestFinished(() => job.close());
    await job.run(async ({ world, state }) => {
      state.pair = await world.newGroup([1, 4]);
    });
    const connected = await job.ranks[1].run(({ state }) => state.pair.stats().peers[0].connected);
    expect(connected).toBe(false);
    await job.ranks[4].run(({ state, failure }) => {
      state.error = failure(state.pair.recv(new Int32Array(1), 'any', { timeout: 20_000 }));
    });
    const leaving = job.ranks[1].run(
      ({ state }, code) => {
        state.pair.abort('enough');
        process.exit(code);
      },
      way === 'exits' ? 0 : 1,
    );
    leaving.catch(() => {});
    // The news of a crash travels too, and may come first.
    const codes = way === 'exits' ? ['ERR_DIST_ABORTED'] : ['ERR_DIST_ABORTED', 'ERR_DIST_PEER_DIED'];
    const error = await job.ranks[4].run(({ state }) => state.error);
    expect(codes).toContain(error.code);
    expect(error.ranks).toEqual([1]);
  },
);

// So a rank whose `split` has failed aborts the subgroup, whose members it does not know.
test('a channel that a death has failed before its abort gives that cause to a group without the dead rank', async (context) => {
  const [a, b, c] = await connectMembers(context, 'tcp', { processes: 1, channels: 0 });
  b.open(1, [0, 1]);
  b.run('waiting', [['recv', 0]]);
  c.process.kill();
  await expect.poll(() => a.losses(), { timeout: 60_000 }).toEqual(['died 2']);
  a.open(1, [0, 1, 2]);
  a.channel(1, 'abort', 'it could not join');
  a.channel(1, 'close');
  expect(await b.outcome('waiting')).toBe('died 2');
});
