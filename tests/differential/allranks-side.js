import { premulSum } from '@allranks/collectives';

const ARRAYS = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float16: Uint16Array,
  bfloat16: Uint16Array,
  float32: Float32Array,
  float64: Float64Array,
  complex64: Float32Array,
  complex128: Float64Array,
};

/** One side of a call in the case's form, from the bytes of its blocks or else zeros. */
function sideOf({ dtype, form }, counts, bytes) {
  if (counts.length === 0) return null;
  const lengths = counts.map((count) => (dtype.startsWith('complex') ? 2 * count : count));
  const flat = new ARRAYS[dtype](lengths.reduce((sum, length) => sum + length));
  if (bytes) new Uint8Array(flat.buffer).set(bytes);
  if (lengths.length === 1 || form === 'flat' || form === 'splits') return flat;
  let end = 0;
  return lengths.map((length) => {
    end += length;
    return flat.slice(end - length, end);
  });
}

async function run(world, each) {
  const { rank, size } = world;
  const { collective, form, dtype, root } = each;
  const options = { dtype, root, op: each.op === 'premulSum' ? premulSum(3) : each.op };
  const input = sideOf(each, each.input, each.bytes);
  if (!each.output) {
    await world[collective](input, options);
    return collective === 'reduce' && rank !== root ? null : input;
  }
  const output = sideOf(each, each.output);
  if (form === 'splits') Object.assign(options, { inputSplits: each.input, outputSplits: each.output });
  if (collective !== 'sendRecv') return world[collective](output, input, options);
  await Promise.all([
    world.send(input, (rank + 1) % size, { tag: 7 }),
    world.recv(output, (rank + size - 1) % size, { tag: 7 }),
  ]);
  return output;
}

/** Gives the bytes of each case's result on this rank. */
export async function runCases({ world }, cases) {
  const results = [];
  for (const each of cases) {
    const result = await run(world, each).catch((error) => {
      throw new Error(`${each.name}: ${error.message}`);
    });
    results.push(Buffer.concat([result ?? []].flat().map((block) => new Uint8Array(block.buffer))));
  }
  return results;
}
