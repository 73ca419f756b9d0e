import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { lacksTorch } from '../harness/prerequisites.js';
import { imports, TorchRank } from '../harness/torch-ranks.js';
import { mixed } from './jobs.js';

// DistributedDataParallel loads it, which takes seconds.
imports.push('torch._dynamo');

const TRAIN = readFileSync(new URL('ddp.py', import.meta.url), 'utf8');
const MODES = ['no_sync', 'train', 'no_grad', 'train', 'train', 'no_sync', 'train'];
/** The middle layer's gradient is over 1 MiB, which closes the first bucket. */
const WIDTH = 520;

/** Brings the gradients and buffers that the torch rank in its place had. */
async function replay({ world, allranks, require }, modes, record) {
  const TYPES = {
    'torch.float32': Float32Array,
    'torch.float64': Float64Array,
    'torch.int64': BigInt64Array,
  };
  const unpack = (text, dtype) =>
    Object.assign(new (TYPES[dtype] ?? Uint8Array)(new Uint8Array(Buffer.from(text, 'base64')).buffer), {
      dtype: dtype.slice(6),
    });
  const mapValues = (object, change) =>
    Object.fromEntries(Object.entries(object).map(([name, each]) => [name, change(each, name)]));
  const digests = [];
  const note = (arrays) =>
    digests.push(
      arrays
        .reduce((hash, each) => hash.update(each), require('node:crypto').createHash('sha1'))
        .digest('hex'),
    );
  const parameters = mapValues(record.parameters, ({ data, dtype, ...rest }) => ({
    ...rest,
    data: unpack(data, dtype),
  }));
  const buffers = record.buffers.map(({ data, dtype }) => unpack(data, dtype));
  const replica = await allranks.DdpReplica.create(world, parameters, { buffers });
  note([...Object.values(parameters).map(({ data }) => data), ...buffers]);
  for (const [index, mode] of modes.entries()) {
    const step = record.steps[index];
    await replica.forward(mode);
    note(buffers);
    for (const [at, buffer] of buffers.entries())
      buffer.set(unpack(step.buffers[at], record.buffers[at].dtype));
    if (mode === 'train') {
      const gradients = mapValues(step.gradients, (text, name) =>
        unpack(text, record.parameters[name].dtype),
      );
      await replica.backward(gradients);
      note(Object.keys(parameters).flatMap((name) => gradients[name] ?? []));
    }
    await world.allReduce(new Float32Array(1));
  }
  return { digests };
}

describe.skipIf(lacksTorch())('a DdpReplica beside DistributedDataParallel', () => {
  test.each([[['NT', 'TN']], [['NTT', 'TNT', 'TTN']], [['NTNTN']]])(
    'gets and gives the bits of torch alone, with the ranks %s',
    async (layouts) => {
      const alone = await mixed('T'.repeat(layouts[0].length));
      const records = await alone.both(undefined, TRAIN, MODES, WIDTH);
      expect(new Set(records[0].digests).size).toBeGreaterThan(MODES.length);
      for (const layout of layouts) {
        const { ranks } = await mixed(layout);
        const runs = ranks.map((each) =>
          each instanceof TorchRank
            ? each.run(TRAIN, MODES, WIDTH)
            : each.run(replay, MODES, records[each.rank]),
        );
        expect((await Promise.all(runs)).map(({ digests }) => digests)).toEqual(
          records.map(({ digests }) => digests),
        );
      }
    },
  );

  test.each([
    [{ weight: [3, 2], bias: [2] }, /'weight' as float32\[3, 2\] where rank 0 has the shape \[ 2, 3 \]/],
    [{ weight: [2, 3] }, /rank 0 trains 2 parameters, and this rank 1/],
  ])('names the difference in a model of %o', async (shapes, message) => {
    const job = await mixed('TN');
    void job.ranks[0].settle('torch.nn.parallel.DistributedDataParallel(torch.nn.Linear(3, 2))');
    const error = await job.ranks[1].run(({ world, allranks, failure }, shapes) => {
      const declare = ([name, shape]) => [
        name,
        { shape, data: new Float32Array(shape.reduce((a, b) => a * b)) },
      ];
      return failure(
        allranks.DdpReplica.create(world, Object.fromEntries(Object.entries(shapes).map(declare))),
      );
    }, shapes);
    expect(error).toMatchObject({
      code: 'ERR_DIST_MISMATCH',
      ranks: [0, 1],
      message: expect.stringMatching(message),
    });
  });

  test('refuses wrong calls, and stays usable', async () => {
    const job = await mixed('NN');
    const [outcome] = await job.run(async ({ world, rank, allranks, failure }) => {
      const replica = await allranks.DdpReplica.create(world, { bias: new Float32Array(2) });
      const bias = new Float32Array(2).fill(rank);
      const errors = [await failure(replica.backward({ bias })), await failure(replica.forward('eval'))];
      const forward = replica.forward();
      errors.push(await failure(replica.forward()));
      await forward;
      for (const wrong of [{}, { bias: new Float32Array(3) }, { bias: new Float64Array(2) }]) {
        errors.push(await failure(replica.backward(wrong)));
      }
      return [errors.map(({ code, name }) => code ?? name), [...(await replica.backward({ bias })).bias]];
    });
    expect(outcome).toEqual([
      ['TypeError', 'TypeError', 'ERR_DIST_PENDING', 'TypeError', 'TypeError', 'TypeError'],
      [0.5, 0.5],
    ]);
  });
});
