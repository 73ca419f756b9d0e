import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { lacksTorch } from '../harness/prerequisites.js';
import { type MixedJob, startMixed } from '../harness/torch-ranks.js';
import { againstTorchAlone, edgeCases } from './bits.js';
import { expectSums } from './jobs.js';

describe.skipIf(lacksTorch())('two Node ranks around a torch rank', () => {
  let job: MixedJob;
  let [first, torch, last] = [];
  beforeAll(async () => {
    job = await startMixed('NTN', { env: { GLOO_SOCKET_IFNAME: 'lo,lo' } });
    [first, torch, last] = job.ranks;
  });
  afterEach(() => expectSums(job));
  afterAll(() => job?.close());

  test('get the bits of torch alone from tiny, empty and long arrays', async () => {
    await (await againstTorchAlone(3, edgeCases(3)))('NTN');
  });

  test('know their place, and count their bytes', async () => {
    const facts = await last.run(({ world }) => [
      world.backend,
      world.localRank,
      world.localSize,
      world.stats().peers[1],
    ]);
    expect(facts).toMatchObject(['gloo', 2, 3, { rank: 1, transport: 'gloo', connected: true }]);
    expect(facts[3].bytesSent).toBeGreaterThan(0);
  });

  test('pass both barriers, and keep many collectives in flight', async () => {
    const totals = await job.both(
      async ({ world, rank }) => {
        const arrays = Array.from({ length: 40 }, (_, at) => new Float32Array(1 + 997 * at).fill(rank + at));
        await Promise.all([
          world.barrier(),
          world.monitoredBarrier(),
          ...arrays.map((each) => world.allReduce(each)),
        ]);
        return arrays.map((each) => each.at(-1));
      },
      `
      dist.barrier()
      dist.monitored_barrier()
      tensors = [torch.full((1 + 997 * at,), float(rank + at)) for at in range(40)]
      for work in [dist.all_reduce(each, async_op=True) for each in tensors]: work.wait()
      result = [each[-1].item() for each in tensors]`,
    );
    expect(totals).toEqual(Array(3).fill(Array.from({ length: 40 }, (_, at) => 3 + 3 * at)));
  });

  test('work in place, and leave alone what is only read', async () => {
    const results = await job.both(
      async ({ world, rank }) => {
        const exchanged = Int32Array.of(0, 1, 2).map((to) => 10 * rank + to);
        await world.allToAll(exchanged, exchanged);
        const gathered = new Int32Array(3).fill(rank + 1);
        await world.allGather(gathered, gathered.subarray(rank, rank + 1));
        const reduced = await world.reduce(new Int32Array(9).fill(rank + 1), { root: 1 });
        const blocks = Int32Array.of(1, 2, 3);
        await world.reduceScatter(blocks.subarray(rank, rank + 1), blocks);
        return [exchanged, gathered, new Set(reduced), blocks].map((each) => [...each]);
      },
      `
      of = lambda *values: torch.tensor(values, dtype=torch.int32)
      exchanged, gathered, reduced, share = of(0, 0, 0), of(0, 0, 0), of(*[2] * 9), of(0)
      dist.all_to_all_single(exchanged, of(10, 11, 12))
      dist.all_gather_into_tensor(gathered, of(2))
      dist.reduce(reduced, 1)
      dist.reduce_scatter_tensor(share, of(1, 2, 3))
      result = [each.tolist() for each in (exchanged, gathered, reduced.unique(), share)]`,
    );
    expect(results).toEqual([
      [[0, 10, 20], [1, 2, 3], [1], [3, 2, 3]],
      [[1, 11, 21], [1, 2, 3], [6], [6]],
      [[2, 12, 22], [1, 2, 3], [3], [1, 2, 9]],
    ]);
  });

  test("take torch's bool for bytes", async () => {
    const results = await job.both(
      async ({ world, rank }) => {
        const flags = () => Uint8Array.of(1, rank === 2 ? 1 : 0, 0);
        const found = [];
        for (const op of ['sum', 'max', 'band']) found.push([...(await world.allReduce(flags(), { op }))]);
        return found;
      },
      `
      result = []
      for op in (dist.ReduceOp.SUM, dist.ReduceOp.MAX, dist.ReduceOp.BAND):
          x = torch.tensor([True, False, False])
          dist.all_reduce(x, op)
          result.append(x.view(torch.uint8).tolist())`,
    );
    expect(results).toEqual(
      Array(3).fill([
        [3, 1, 0],
        [1, 1, 0],
        [1, 0, 0],
      ]),
    );
  });

  test("have a group of their own beside the job's, on the built-in backend", async () => {
    const join = async ({ allranks }, rank) => {
      const own = await allranks.init({ name: 'node', rank, worldSize: 2 });
      return [own.backend, (await own.allReduce(Int32Array.of(1)).finally(() => own.close()))[0]];
    };
    expect(await Promise.all([first.run(join, 0), last.run(join, 1)])).toEqual(
      Array(2).fill([expect.stringContaining('shm'), 2]),
    );
  });

  test('gather and scatter uneven blocks, where the root is Node', async () => {
    const results = await job.both(
      async ({ world, rank }) => {
        const blocks = rank === 0 ? [1, 2, 3].map((length) => new Uint8Array(length)) : null;
        await world.gather(blocks, new Uint8Array(rank + 1).fill(rank + 5));
        return [
          ...(await world.scatter(
            new Uint8Array(rank + 1),
            blocks?.map((block) => block.map((x) => 2 * x)),
          )),
        ];
      },
      `
      x = torch.full((2,), 6, dtype=torch.uint8)
      dist.gather(x, dst=0)
      dist.scatter(x, src=0)
      result = x.tolist()`,
    );
    expect(results).toEqual([[10], [12, 12], [14, 14, 14]]);
  });

  test('match messages by tag, in both directions', async () => {
    const [got, theirs] = await Promise.all([
      first.run(async ({ world }) => {
        const sent = [5, 2 ** 31 - 1, 5].map((tag, at) => world.send(Int16Array.of(at), 1, { tag }));
        const arrays = [new Float64Array(2), new Float64Array(300_000)];
        const receipts = await Promise.all([world.recv(arrays[0], 1, { tag: 8 }), world.recv(arrays[1], 1)]);
        await Promise.all(sent);
        return [receipts, [...arrays[0]], arrays[1].every((value, at) => value === at)];
      }),
      torch.run(`
        sent = [dist.isend(torch.arange(300_000, dtype=torch.float64), 0), dist.isend(torch.tensor([1.5]).double(), 0, tag=8)]
        result = []
        for tag in (2**31 - 1, 5, 5):
            x = torch.zeros(1, dtype=torch.int16)
            dist.recv(x, 0, tag=tag)
            result.append(x.item())
        for work in sent: work.wait()`),
    ]);
    expect(theirs).toEqual([1, 0, 2]);
    expect(got).toEqual([
      [
        { source: 1, byteLength: 8 },
        { source: 1, byteLength: 2_400_000 },
      ],
      [1.5, 0],
      true,
    ]);
  });

  test('receive from any rank, themselves included, and are received so', async () => {
    const sources = await job.both(
      async ({ world, rank }) => {
        const sent = [0, 1, 2].map((to) => world.send(Int32Array.of(rank), to, { tag: 3 }));
        const found = [];
        for (const from of [[1, 2 - rank], 'any', 'any']) {
          const word = new Int32Array(1);
          found.push([(await world.recv(word, from, { tag: 3 })).source, word[0]]);
        }
        await Promise.all(sent);
        return found.sort();
      },
      `
      sent = [dist.isend(torch.tensor([1], dtype=torch.int32), to, tag=3) for to in (0, 2)]
      x = torch.zeros(1, dtype=torch.int32)
      result = sorted([dist.recv(x, tag=3), x.item()] for _ in range(2))
      for work in sent: work.wait()`,
    );
    const from = (...ranks) => ranks.map((rank) => [rank, rank]);
    expect(sources).toEqual([from(0, 1, 2), from(0, 2), from(0, 1, 2)]);
  });

  test('lose no message to receives that give up, however far it has come', async () => {
    const [firsts] = await Promise.all([
      first.run(async ({ world, assert }) => {
        const found = [];
        // Each attempt is ended at the next turn of the event loop, with an array of its own.
        const poll = async (call) => {
          for (;;) {
            const giveUp = new AbortController();
            setImmediate(() => giveUp.abort('later'));
            const outcome = await call(giveUp.signal).catch((error) => assert.equal(error, 'later'));
            if (outcome) return outcome;
          }
        };
        for (let round = 0; round < 6; round++) {
          const array = await poll((signal) => {
            const target = new Int32Array(1_000_000);
            return world.recv(target, 'any', { signal }).then(() => target);
          });
          const { value } = await poll((signal) => world.recvObject(1, { signal }));
          assert.ok(array.every((each, at) => each === at + round));
          assert.deepEqual(value, array);
          found.push(array[0]);
        }
        return found;
      }),
      torch.run(`
        for round in range(6):
            x = torch.arange(round, round + 1_000_000, dtype=torch.int32)
            dist.send(x, 0)
            dist.send_object_list([x.numpy()], 0)`),
    ]);
    expect(firsts).toEqual([0, 1, 2, 3, 4, 5]);
  });

  test('get exactly the sends that succeeded, in order, while both ends give up at random', async () => {
    const play = async ({ world, rank, assert }, objects) => {
      let state = 1 + rank;
      const random = (bound) => {
        state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
        return (state >>> 12) % bound;
      };
      const options = () => ({
        tag: 6,
        ...(random(2) ? { timeout: random(3) } : { signal: AbortSignal.timeout(random(3)) }),
      });
      const givenUp = (error) => assert.match(error.name, /TimeoutError/);
      const found = [];
      const send = (array, limits) =>
        objects ? world.sendObject(array, 2, limits) : world.send(array, 2, limits);
      async function recv(limits) {
        const from = random(2) ? 0 : 'any';
        if (objects) return (await world.recvObject(from, limits)).value;
        const room = new Int32Array(400_000);
        return room.subarray(0, (await world.recv(room, from, limits)).byteLength / 4);
      }
      if (rank === 0) {
        for (let round = 0; round < 100; round++) {
          const arrays = [1, 2].map((at) => new Int32Array(random(4) ? 1 : 400_000).fill(2 * round + at));
          const sent = arrays.map((array) =>
            send(array, options())
              .then(() => array[0], givenUp)
              .finally(() => array.fill(0)),
          );
          found.push(...(await Promise.all(sent)).filter(Boolean));
        }
        await send(Int32Array.of(-1), { tag: 6 });
        return [...found, -1];
      }
      while (found.at(-1) !== -1) {
        for (const array of (await Promise.all([1, 2].map(() => recv(options()).catch(givenUp)))).filter(
          Boolean,
        )) {
          assert.equal(array.at(-1), array[0]);
          found.push(array[0]);
        }
      }
      return found;
    };
    for (const objects of [false, true]) {
      const [sent, received] = await Promise.all([first.run(play, objects), last.run(play, objects)]);
      expect(received).toEqual(sent);
    }
  });

  test('withdraw a send that times out, and refuse one that would abort torch', async () => {
    const early = await first.run(({ world, failure }) =>
      failure(world.send(Int32Array.of(1), 1, { tag: 9, timeout: 20 })),
    );
    expect(early).toMatchObject({ code: 'ERR_DIST_TIMEOUT', ranks: [1] });
    const [refusal, received] = await Promise.all([
      first.run(async ({ world, failure }) => {
        const error = await failure(world.send(Int32Array.of(2, 2), 1, { tag: 9 }));
        await world.send(Int32Array.of(3), 1, { tag: 9 });
        return error;
      }),
      torch.run('x = torch.zeros(1, dtype=torch.int32); result = [dist.recv(x, tag=9), x.item()]'),
    ]);
    expect(refusal).toMatchObject({ code: 'ERR_DIST_MISMATCH', ranks: [0, 1] });
    expect(refusal.message).toContain('8 bytes to send where the peer expects 4');
    expect(received).toEqual([0, 3]);
  });

  test('drop a message that is too long, and only that', async () => {
    const [outcomes] = await Promise.all([
      last.run(async ({ world, failure }) => {
        const word = new Float32Array(1);
        return [(await failure(world.recv(word, 1))).message, (await world.recv(word, 1)) && word[0]];
      }),
      torch.run('dist.send(torch.ones(200_000), 2); dist.send(torch.tensor([7.0]), 2)'),
    ]);
    expect(outcomes).toEqual([expect.stringContaining('800000 bytes came for an array of 4'), 7]);
  });

  test('refuse what torch lacks before they send anything', async () => {
    const refusals = await first.run(async ({ world, failure, allranks }) => {
      const [ints, floats] = [new Int32Array(3), new Float32Array(6)];
      const calls = [
        () => world.scan(ints),
        () => world.allReduce(new Int16Array(1)),
        () => world.allReduce(ints, { op: 'avg' }),
        () => world.allReduce(floats, { op: allranks.premulSum(2) }),
        () => world.allReduce(floats, { op: 'product', dtype: 'complex64' }),
        () => world.allReduce(floats, { algorithm: 'ring' }),
        () => world.allGather([ints.slice(), new Int32Array(1), new Int32Array(2)], ints),
        () => world.split(0),
        () => world.newGroup([0], { backend: 'tcp' }),
        () => world.shrink(),
        () => world.breakpoint(),
      ];
      return Promise.all(calls.map(failure));
    });
    for (const refusal of refusals) {
      expect(refusal).toMatchObject({
        code: 'ERR_DIST_UNSUPPORTED',
        message: expect.stringContaining("'gloo'"),
      });
    }
  });

  test('move objects by every call', async () => {
    const results = await job.both(
      async ({ world, rank }) => {
        const own = { rank, text: 'x'.repeat(100 * rank) };
        const found = [await world.allGatherObject(own)];
        for (const root of [0, 1]) {
          found.push(await world.broadcastObject(own, { root }), await world.gatherObject(own, { root }));
          found.push(await world.scatterObject([[root], 'longer than the others', null], { root }));
        }
        const sent = world.sendObject(own, (rank + 1) % 3);
        const { source, value } = await world.recvObject('any');
        await sent;
        return [...found, source, value];
      },
      `
      own = {"rank": rank, "text": "x" * 100}
      result = [[None] * 3]
      dist.all_gather_object(result[0], own)
      for root in (0, 1):
          box, gathered, share = [own], [None] * 3 if root == 1 else None, [None]
          dist.broadcast_object_list(box, root)
          dist.gather_object(own, gathered, root)
          dist.scatter_object_list(share, [[root], "longer than the others", None], root)
          result += [box[0], gathered, share[0]]
      result += [dist.recv_object_list(box, 0), box[0]]
      dist.send_object_list([own], 2)`,
    );
    const all = [0, 1, 2].map((rank) => ({ rank, text: 'x'.repeat(100 * rank) }));
    const expected = (rank) => [
      all,
      ...[0, 1].flatMap((root) => [
        all[root],
        rank === root ? all : null,
        [[root], 'longer than the others', null][rank],
      ]),
      (rank + 2) % 3,
      all[(rank + 2) % 3],
    ];
    expect(results).toEqual([0, 1, 2].map(expected));
  });

  test('name the class of an object that they cannot read, and go on', async () => {
    const [errors] = await job.both(
      async ({ world, failure }) => [
        await failure(() => world.broadcastObject(new Date(), { root: world.rank })),
        await failure(world.allGatherObject(1)),
        await failure(world.recvObject(1)),
      ],
      `
      import datetime
      dist.all_gather_object([None] * 3, {"weights": torch.ones(2)})
      for to in (0, 2): dist.send_object_list([[datetime.date(2020, 1, 1)]], to)`,
    );
    expect(errors).toMatchObject([
      { name: 'TypeError', message: expect.stringContaining('nothing like a Date') },
      { code: 'ERR_DIST_OBJECT', ranks: [1], message: expect.stringMatching(/torch\.Tensor.*numpy\(\)/) },
      { code: 'ERR_DIST_OBJECT', ranks: [1], message: expect.stringContaining('datetime.date') },
    ]);
  });
});
