import { describe, expect, test } from 'vitest';
import { type Fault, faultySystem } from './preload.js';
import { NATIVE, NEVER, on, start } from './setups.js';

// With no heartbeats and no timeouts, only the news of the breakdown can end a wait.
const DEAF = { heartbeatTimeout: Infinity, timeout: NEVER };
const VICTIM = 1;
const OUT_OF_MEMORY: Fault[] = ["no memory on the engine's thread", "no memory on the caller's thread"];
const ownFault = {
  code: 'ERR_DIST_RESOURCES',
  ranks: [VICTIM],
  message: expect.stringContaining('out of memory'),
};

async function startWithVictim(size, backend, init) {
  const system = faultySystem();
  const job = await start(size, backend, { init, env: (rank) => (rank === VICTIM ? system.env : {}) });
  return { job, system, victim: job.ranks[VICTIM] };
}

/** The harness's channel is all that may keep the process alive. */
async function expectToEndByItself(rank) {
  await rank.run(() => void process.channel.unref());
  expect(await rank.exited, rank.output).toEqual({ code: 0, signal: null });
}

describe.each(NATIVE)('over %s', (backend) => {
  test.each(OUT_OF_MEMORY)('%s fails all work of that rank, and the others go on', async (fault) => {
    const { job, system, victim } = await startWithVictim(3, backend, DEAF);
    const peers = job.ranks.filter((rank) => rank !== victim);
    await job.run(async ({ world, rank, state, failure }) => {
      state.group = await world.split(0);
      await world.barrier();
      state.pending = [world.recv(new Int8Array(1), rank === 1 ? 0 : 1, { tag: 7 })];
      if (rank === 1) state.pending.push(state.group.allReduce(new Float32Array(2 ** 20)));
      state.pending = state.pending.map(failure);
    });
    system.set(fault);
    // Messages that nobody receives must be kept, and a call needs memory for its work.
    await job.run(async ({ world, rank }, onCaller) => {
      if (rank !== (onCaller ? 1 : 0)) return;
      await Promise.allSettled([1, 2, 3].map((tag) => world.send(new Int8Array(100), 1 - rank, { tag })));
    }, fault.includes('caller'));

    const errors = await victim.run(async ({ world, state, failure }) => {
      const pending = await Promise.all(state.pending);
      const later = [
        () => world.barrier(),
        () => world.allReduce(new Float64Array(5)),
        () => world.allGatherObject('object'),
        () => world.send(new Int8Array(1), 0),
        () => world.recv(new Int8Array(1), 'any').waitSync(),
        () => state.group.split(0),
      ];
      const errors = [...pending, ...(await Promise.all(later.map(failure)))];
      world.stats();
      return errors;
    });
    expect(errors).toMatchObject(Array(8).fill(ownFault));

    const outcomes = await on(peers, async ({ world, rank, state }) => {
      const error = await state.pending[0];
      const rest = await world.shrink();
      return [error, [...(await rest.allReduce(Int32Array.of(10 ** rank)))]];
    });
    expect(outcomes).toMatchObject(Array(2).fill([{ code: 'ERR_DIST_PEER_DIED', ranks: [VICTIM] }, [101]]));
    await victim.run(({ world }) => world.close());
    await expectToEndByItself(victim);
  });

  // The numbers lie in the handshakes, in the first frames and among messages of all sizes.
  test.each([
    [OUT_OF_MEMORY[0], 1],
    [OUT_OF_MEMORY[0], 12],
    [OUT_OF_MEMORY[1], 60],
  ])('%s from allocation %i on leaves nobody waiting', async (fault, allocations) => {
    const { job, system, victim } = await startWithVictim(2, backend, false);
    system.set(fault, allocations);
    const errors = await job.run(({ allranks, rank, failure, sleep }, options) => {
      const work = async () => {
        const world = await allranks.init(options);
        try {
          for (let round = 0; ; round++) {
            const data = new Float32Array(8 ** (round % 8));
            const works = [world.allReduce(data), world.send(new Int8Array(99), 1 - rank, { tag: round })];
            // Meanwhile the engine's thread takes over.
            await Promise.all([...works, sleep(2)]);
          }
        } finally {
          await world.close();
        }
      };
      return failure(work());
    }, DEAF);
    const story = errors.map(({ message }) => message).join('\n');
    expect(errors[VICTIM], story).toMatchObject({
      message: expect.stringMatching(/out of memory|bad_alloc/),
    });
    expect(errors[0].ranks, story).toEqual([VICTIM]);
    await expectToEndByItself(victim);
  });
});

test("a breakdown on the engine's thread ends waitSync", async () => {
  const { job, system, victim } = await startWithVictim(2, 'tcp', DEAF);
  const error = victim.run(({ world, failure }) => {
    const work = world.recv(new Int8Array(1), 0);
    world.send(new Int8Array(1), 0);
    return failure(() => work.waitSync());
  });
  await job.ranks[0].run(({ world }) => world.recv(new Int8Array(1), 1).then(() => {}));
  system.set(OUT_OF_MEMORY[0]);
  await job.ranks[0].run(async ({ world, sleep }) => {
    for (
      let tag = 1;
      await world.send(new Int8Array(9), 1, { tag }).then(
        () => true,
        () => false,
      );
      tag++
    )
      await sleep(5);
  });
  expect(await error).toMatchObject(ownFault);
});

test('a thread that cannot be started fails init on all ranks, and the next init starts it', async () => {
  const { job, system } = await startWithVictim(2, 'tcp', false);
  system.set('no threads');
  const errors = await job.run(({ allranks, failure }, options) => failure(allranks.init(options)), DEAF);
  const error = {
    code: 'ERR_DIST_RESOURCES',
    ranks: [VICTIM],
    message: expect.stringContaining('ulimit -u'),
  };
  expect(errors).toMatchObject([error, error]);
  system.set('none');
  const sums = await job.run(async ({ allranks, rank }) => {
    const world = await allranks.init();
    return (await world.allReduce(Int32Array.of(10 ** rank)))[0];
  });
  expect(sums).toEqual([11, 11]);
});
