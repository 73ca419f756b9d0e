import { describe, expect, test } from 'vitest';
import { lacksTorch } from '../harness/prerequisites.js';
import { expectSums, mixed } from './jobs.js';

const sum = ({ world, failure }, timeout) => failure(world.allReduce(new Float32Array(1000), { timeout }));
const SUM = 'result = failure(dist.all_reduce, torch.zeros(1000))';

describe.skipIf(lacksTorch())('failures in a torch job', () => {
  test.each([
    ['allReduce', 'dist.all_reduce, torch.zeros(1000)'],
    ['broadcast', 'dist.broadcast, torch.zeros(1000), 0'],
    ['gather', 'dist.gather, torch.zeros(1000), [torch.zeros(1000), torch.zeros(1000)], 1'],
  ])(
    'an array of the wrong length in %s is an error on both sides, and aborts neither',
    async (name, call) => {
      for (const length of [600, 2000]) {
        const job = await mixed('NT');
        const [ours, theirs] = await job.both(
          ({ world, failure }, name, length) => {
            const array = new Float32Array(length);
            return failure(name === 'gather' ? world.gather(null, array, { root: 1 }) : world[name](array));
          },
          `result = failure(${call})`,
          name,
          length,
        );
        expect(ours).toMatchObject({
          code: 'ERR_DIST_MISMATCH',
          ranks: [0, 1],
          message: expect.stringContaining('bytes'),
        });
        expect(theirs).toMatch(/by peer|Broken pipe/);
        expect(await job.ranks[1].run('result = "alive"')).toBe('alive');
      }
    },
  );

  test("an idle rank's signal tells of a death, and the group cannot grow", async () => {
    const job = await mixed('NT');
    const told = job.ranks[0].run(async ({ world, failure, require }) => {
      const refusal = await failure(() => world.grow());
      if (!world.signal.aborted) await require('node:events').once(world.signal, 'abort');
      return [refusal.code, world.signal.reason.code, world.signal.reason.ranks];
    });
    job.ranks[1].kill();
    expect(await told).toEqual(['ERR_DIST_UNSUPPORTED', 'ERR_DIST_PEER_DIED', [1]]);
  });

  test('another collective is named at once', async () => {
    const job = await mixed('TN');
    const [, ours] = await job.both(sum, 'result = failure(dist.broadcast, torch.zeros(1000), 0)');
    expect(ours).toMatchObject({
      code: 'ERR_DIST_MISMATCH',
      message: expect.stringContaining('is in broadcast'),
    });
  });

  test('a list of several objects is a mismatch, in both directions', async () => {
    for (const root of [0, 1]) {
      const job = await mixed('NT');
      void job.ranks[1].settle('dist.broadcast_object_list([1, 2], args[0])', root);
      const error = await job.ranks[0].run(
        ({ world, failure }, root) => failure(world.broadcastObject(1, { root })),
        root,
      );
      expect(error).toMatchObject({ code: 'ERR_DIST_MISMATCH', message: expect.stringContaining('16') });
    }
  });

  test('a killed torch rank is named by a pending call and by later ones, but fails no idle group', async () => {
    const job = await mixed('NTTN');
    await job.ranks[0].run(({ world, state, failure }) => {
      state.error = failure(world.recv(new Int32Array(1), 1));
    });
    await job.ranks[1].kill();
    const died = { name: 'DistNetworkError', code: 'ERR_DIST_PEER_DIED', ranks: [1] };
    expect(await job.ranks[0].run(({ state }) => state.error)).toMatchObject(died);
    const [value] = await Promise.all([
      job.ranks[0].run(async ({ world }) => (await world.recvObject('any')).value),
      job.ranks[2].run('dist.send_object_list(["still here"], 0)'),
    ]);
    expect(value).toBe('still here');
    // In the ring, rank 3 has nothing to do with rank 1.
    expect(await job.ranks[3].run(sum)).toMatchObject(died);
  });

  test('a rank that dies during a collective is named, also where its neighbours do not tell', async () => {
    const job = await mixed('NTTT');
    await job.ranks[0].run(({ world, state, failure }) => {
      state.error = failure(world.allReduce(new Float32Array(1000)));
    });
    await job.ranks[2].kill();
    expect(await job.ranks[0].run(({ state }) => state.error)).toMatchObject({
      code: 'ERR_DIST_PEER_DIED',
      ranks: [2],
    });
  });

  test('a lazy rank that dies before it has connected is named, whoever was to dial', async () => {
    const job = await mixed('NTTTTT', { env: { TORCH_GLOO_LAZY_INIT: '1' } });
    const others = [1, 2, 3, 4, 5];
    await job.ranks[0].run(async ({ world, state, failure, sleep }, others) => {
      state.errors = Promise.all(others.map((rank) => failure(world.recv(new Int32Array(1), rank))));
      // Long enough to check on them while they live.
      await sleep(1000);
    }, others);
    for (const rank of others) expect(await job.ranks[rank].run('result = rank')).toBe(rank);
    await Promise.all(others.map((rank) => job.ranks[rank].kill()));
    expect(await job.ranks[0].run(({ state }) => state.errors)).toMatchObject(
      others.map((rank) => ({ code: 'ERR_DIST_PEER_DIED', ranks: [rank] })),
    );
  });

  test('a timeout names the peers that were waited for, and torch gets an error', async () => {
    const job = await mixed('NTTT');
    const waiting = job.ranks[1].run('result = failure(dist.monitored_barrier)');
    await job.ranks[0].run(async ({ world, sleep }) => {
      while (world.stats().peers[0].bytesReceived === 0) await sleep(5);
    });
    const error = await job.ranks[0].run(({ world, failure }) =>
      failure(world.monitoredBarrier({ timeout: 2000 })),
    );
    expect(error).toMatchObject({ name: 'DistTimeoutError', ranks: [2, 3] });
    expect(await waiting).toMatch(/by peer/);
    const other = await mixed('TNTT');
    expect(await other.ranks[1].run(sum, 100)).toMatchObject({ code: 'ERR_DIST_TIMEOUT', ranks: [0, 2] });
  });

  test('a rank whose event loop is blocked is only late', async () => {
    const job = await mixed('TN');
    await job.ranks[1].run(({ world }) => {
      setImmediate(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500));
      return world.rank;
    });
    await expectSums(job);
  });

  test('cancelling a collective spares those before it, and then ends the group', async () => {
    const job = await mixed('NT');
    const [ours, theirs] = await job.both(async ({ world, failure }) => {
      const giveUp = new AbortController();
      const earlier = world.allReduce(Float32Array.of(1));
      const errors = [failure(world.barrier({ signal: giveUp.signal })), failure(world.barrier())];
      giveUp.abort(new Error('enough'));
      return [
        (await earlier)[0],
        ...(await Promise.all(errors)),
        await failure(world.send(new Int8Array(1), 1)),
      ];
    }, 'x = torch.ones(1); dist.all_reduce(x); result = [x.item(), failure(dist.barrier)]');
    const aborted = { code: 'ERR_DIST_ABORTED', ranks: [0] };
    expect(ours).toMatchObject([2, { message: 'enough' }, aborted, aborted]);
    expect(theirs).toEqual([2, expect.stringMatching(/by peer|Broken pipe/)]);
  });

  test('an array that is transferred in mid-call fails the call, and no process', async () => {
    const job = await mixed('NT');
    const [ours] = await job.both(({ world, failure }) => {
      const array = new Float32Array(1000);
      const work = world.allReduce(array);
      structuredClone(array.buffer, { transfer: [array.buffer] });
      return failure(work);
    }, SUM);
    expect(ours.message).toContain('transferred');
  });

  test('a send that gives up once the peer is taking it succeeds, and leaves its array alone', async () => {
    const job = await mixed('NT');
    const [node, torch] = job.ranks;
    await torch.run(
      'x = torch.zeros(2**24, dtype=torch.int32); work = dist.irecv(x, 0); dist.barrier(async_op=True)',
    );
    await node.run(({ world }) => world.barrier());
    await torch.kill('SIGSTOP');
    await node.run(async ({ world }) => {
      const array = new Int32Array(2 ** 24).fill(7);
      await world.send(array, 1, { timeout: 0 });
      array.fill(1);
    });
    await torch.kill('SIGCONT');
    await node.run(({ world }) => world.close());
    expect(await torch.run('work.wait(); result = [x.min().item(), x.max().item()]')).toEqual([7, 7]);
  });

  test('close does not wait for a torch rank that stays', async () => {
    const job = await mixed('NT', { join: false });
    await job.join({ timeout: Infinity });
    await expectSums(job);
    await job.ranks[0].run(({ world }) => world.close());
    expect(await job.ranks[1].run('result = failure(dist.barrier)')).toMatch(/by peer/);
  });

  test('a group that has closed holds no descriptor', async () => {
    const job = await mixed('TN');
    const [, counts] = await job.both(async ({ world, require }) => {
      const counts = [];
      for (let round = 0; round < 20; round++) {
        const group = await world.newGroup([0, 1]);
        await group.barrier();
        await group.close();
        counts.push(require('node:fs').readdirSync('/proc/self/fd').length);
      }
      return counts;
    }, 'for _ in range(20): group = dist.new_group([0, 1]); dist.barrier(group); dist.destroy_process_group(group)');
    expect(counts.at(-1)).toBeLessThanOrEqual(counts[0]);
  });
});
