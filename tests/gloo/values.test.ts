import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { hash, range } from '../collectives/cases/values.js';
import { lacksTorch } from '../harness/prerequisites.js';
import { runRanks } from '../harness/ranks.js';
import { type MixedJob, startMixed } from '../harness/torch-ranks.js';
import { expectSums, mixed } from './jobs.js';

const SIZE = 3;

/**
 * The values are no round numbers, so the order of a sum shows in its last bits. No rank has an index more than twice,
 * since torch's order among those is that of an unstable sort.
 */
const SPARSE = [
  { type: 'float32', shape: [50, 3], counts: [40, 70, 25] },
  { type: 'float32', shape: [2 ** 40, 2, 4], counts: [300, 0, 9] },
  { type: 'float64', shape: [11], counts: [0, 20, 20] },
  { type: 'int32', shape: [1000, 64], counts: [900, 800, 0] },
  { type: 'float32', shape: [5, 2], counts: [0, 0, 0] },
].map(({ type, shape, counts }) => {
  const rowLength = shape.slice(1).reduce((a, b) => a * b, 1);
  const ranks = counts.map((count, rank) => ({
    indices: range(count).map(
      (at) => shape[0] - 1 - (((rank + (at % Math.ceil(count / 2))) * 1_000_000_007) % shape[0]),
    ),
    values: range(count * rowLength).map((at) =>
      type === 'int32' ? hash(rank, at) >> 8 : hash(rank, at) / 1e7 - 200,
    ),
  }));
  return { type, shape, ranks };
});

async function sparseInNode({ world, rank }, cases) {
  const results = [];
  for (const { type, shape, ranks } of cases) {
    const Values = { float32: Float32Array, float64: Float64Array, int32: Int32Array }[type];
    const given = {
      indices: Float64Array.from(ranks[rank].indices),
      values: Values.from(ranks[rank].values),
    };
    const { indices, values } = await world.allReduceSparse(given, { shape });
    results.push([[...indices], [...values]]);
  }
  return results;
}

const SPARSE_IN_TORCH = `
  result = []
  for case in args[0]:
      own, shape = case['ranks'][rank], case['shape']
      values = torch.tensor(own['values'], dtype=getattr(torch, case['type'])).reshape(-1, *shape[1:])
      x = torch.sparse_coo_tensor(torch.tensor([own['indices']], dtype=torch.int64), values, shape)
      dist.all_reduce(x)
      x = x.coalesce()
      result.append([x.indices()[0].tolist(), x.values().flatten().tolist()])`;

describe.skipIf(lacksTorch())('values in a job with torch', () => {
  let job: MixedJob;
  beforeAll(async () => {
    job = await startMixed('NTN', { env: { GLOO_SOCKET_IFNAME: 'lo,lo' } });
  });
  afterEach(() => expectSums(job));
  afterAll(() => job?.close());

  test("allReduceSparse gives the bits of torch alone, beside torch and on allranks' own backend", async () => {
    const expected = await (await mixed('TTT')).both(null, SPARSE_IN_TORCH, SPARSE);
    expect(expected[0].map(([indices]) => indices.length > 0)).toEqual([true, true, true, true, false]);
    expect(await job.both(sparseInNode, SPARSE_IN_TORCH, SPARSE)).toEqual(expected);
    expect(await runRanks(SIZE, sparseInNode, { args: [SPARSE] })).toEqual(expected);
  });

  test('what torch could not add is refused before anything is sent', async () => {
    const messages = await job.ranks[0].run(async ({ world, failure }) => {
      const call = (values, options) =>
        failure(() => world.allReduceSparse({ indices: Int32Array.of(0), values }, options));
      const errors = [
        await call(Float32Array.of(1), {}),
        await call(Float32Array.of(1), { shape: [1, 1, 1, 1, 1, 1] }),
        await call(Uint16Array.of(1), { shape: [1], dtype: 'float16' }),
        await call(Uint32Array.of(1), { shape: [1] }),
      ];
      return errors.map(({ code, message }) => `${code} ${message}`);
    });
    const reasons = ['the option shape', 'at most 4 dimensions', 'float16', 'uint32'];
    expect(messages).toEqual(
      reasons.map((reason) => expect.stringMatching(`^ERR_DIST_UNSUPPORTED .*${reason}`)),
    );
  });

  test('allToAllObject is a scatter from each rank, and allReduceObject a gather', async () => {
    const results = await job.both(
      async ({ world, rank }) => [
        await world.allToAllObject([0, 1, 2].map((to) => `${rank}>${to}`)),
        await world.allReduceObject(`${rank}`, (a, b) => a + b),
      ],
      `
      incoming = [[None] for _ in range(size)]
      for root in range(size):
          dist.scatter_object_list(incoming[root], [f'{rank}>{to}' for to in range(size)], src=root)
      parts = [None] * size
      dist.all_gather_object(parts, str(rank))
      result = [[each[0] for each in incoming], ''.join(parts)]`,
    );
    expect(results).toEqual(range(SIZE).map((rank) => [range(SIZE).map((from) => `${from}>${rank}`), '012']));
  });

  test.each([
    ['torch.eye(4, 3).to_sparse(1)', /has the shape \[4, 3\], and this rank's \[4, 2\]/],
    ['torch.eye(4, 2).to_sparse()', /several sparse dimensions/],
  ])('%s does not fit rows of two', async (tensor, message) => {
    const [node, torch] = (await mixed('NT')).ranks;
    const rows = ({ world, failure }) =>
      failure(
        world.allReduceSparse(
          { indices: Int32Array.of(0), values: Float32Array.of(1, 2) },
          { shape: [4, 2] },
        ),
      );
    const [error] = await Promise.all([
      node.run(rows),
      torch.run(`result = failure(dist.all_reduce, ${tensor})`),
    ]);
    expect(error).toMatchObject({ name: 'DistMismatchError', message: expect.stringMatching(message) });
  });
});
