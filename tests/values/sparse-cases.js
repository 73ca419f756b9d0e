// Each case runs on all ranks of a group of any size, on any backend.
import assert from 'node:assert/strict';
import { hash, range } from '../collectives/cases/values.js';

const as = (Type, numbers) => Type.from(numbers, Type.name.startsWith('Big') ? BigInt : Number);

export async function sparseRowsAreSortedAndAddedInEveryType(group) {
  const classes = [
    [Int32Array, Float32Array, 2n ** 31n - 1n],
    [Uint8Array, Int8Array, 255n],
    [Uint32Array, Uint8ClampedArray, 2n ** 32n - 1n],
    [Float64Array, BigInt64Array, 2n ** 53n - 1n],
    [BigInt64Array, Float64Array, 2n ** 63n - 1n],
    [BigUint64Array, Uint16Array, 2n ** 64n - 1n],
  ];
  for (const [seed, [Indices, Values, largest]] of classes.entries()) {
    for (const [count, rowLength] of [
      [5, 70],
      [400, 1],
      [200, 20],
    ]) {
      // Few different ones, so that they meet, and spread over all the digits.
      const indexOf = (choice) =>
        largest - ((BigInt(hash(seed, choice)) ** 2n * BigInt(choice)) % (largest + 1n));
      const rowsOf = (rank) =>
        range(rank % 3 === 1 ? 0 : count).map((at) => ({
          index: indexOf(hash(rank, at) % count),
          row: range(rowLength).map((column) => hash(rank + at, column) % 100),
        }));
      const sums = new Map();
      for (const { index, row } of range(group.size).flatMap(rowsOf)) {
        sums.set(
          index,
          row.map((value, column) => value + (sums.get(index)?.[column] ?? 0)),
        );
      }
      const indices = [...sums.keys()].sort((a, b) => (a < b ? -1 : 1));
      const total = indices.flatMap((index) => sums.get(index));
      const own = rowsOf(group.rank);
      const given = {
        indices: as(Indices, [0, ...own.map(({ index }) => index)]).subarray(1),
        values: as(Values, [0, ...own.flatMap(({ row }) => row)]).subarray(1),
      };
      const work = group.allReduceSparse(given);
      for (const array of Object.values(given)) new Uint8Array(array.buffer).fill(1);
      const wrapped = Values === Uint8ClampedArray ? total.map((value) => value % 256) : total;
      assert.deepEqual(await work, { indices: as(Indices, indices), values: as(Values, wrapped) });
    }
  }
}

export async function sparseAveragesDivideByAllRanks(group) {
  const { rank, size } = group;
  const given = { indices: Int32Array.of(rank + 1, 0), values: Float64Array.of(size, -size, 3, 5) };
  const expected = {
    indices: Int32Array.from(range(size + 1)),
    values: Float64Array.of(3, 5, ...range(size).flatMap(() => [1, -1])),
  };
  assert.deepEqual(await group.allReduceSparse(given, { op: 'avg', shape: [size + 1, 2, 1] }), expected);
  assert.deepEqual(
    await group.allReduceSparse(given, { op: 'avg', dtype: 'complex128', shape: [99] }),
    expected,
  );
  // 1.5 twice on each rank.
  const halves = { indices: Int32Array.of(4, 4), values: Uint16Array.of(0x3fc0, 0x3fc0) };
  const { values } = await group.allReduceSparse(halves, { op: 'avg', dtype: 'bfloat16' });
  assert.deepEqual(values, Uint16Array.of(0x4040));
}

export async function noRankNeedHaveSparseRows(group) {
  const none = { indices: new Int32Array(0), values: new Float32Array(0) };
  assert.deepEqual(await group.allReduceSparse(none, { op: 'avg' }), none);
  const noColumns = { indices: Int32Array.of(2), values: new Float32Array(0) };
  assert.deepEqual(await group.allReduceSparse(noColumns, { shape: [3, 0] }), noColumns);
}

export async function sparseRowsThatDoNotFitTogetherFailOnAllRanks(group) {
  if (group.size === 1) return;
  const last = group.size - 1;
  const usual = { indices: Int32Array.of(1), values: Float32Array.of(1, 2) };
  for (const [rows, options, message] of [
    [{ values: Int32Array.of(1, 2) }, {}, /has values of the type 'float32', and rank \d+ has .* 'int32'/],
    [{ values: Float32Array.of(1) }, {}, /rows of the length 2, and rank \d+ has rows of the length 1/],
    [{}, { op: 'avg' }, /the op 'sum', and rank \d+ has the op 'avg'/],
    [{}, { shape: [9, 2] }, /the shape \[ 8, 2 \], and rank \d+ has the shape \[ 9, 2 \]/],
    [{ indices: Int32Array.of(8) }, {}, /has the index 8, outside the shape \[ 8, 2 \]/],
  ]) {
    const args = group.rank === last ? [{ ...usual, ...rows }, options] : [usual, { shape: [8, 2] }];
    await assert.rejects(group.allReduceSparse(...args), { name: 'DistMismatchError', message });
  }
  const wide = group.allReduceSparse({
    ...usual,
    indices: group.rank === last ? Int8Array.of(1) : Int16Array.of(128),
  });
  if (group.rank === last)
    await assert.rejects(wide, /the index 128, which this rank's Int8Array of indices cannot/);
  else assert.deepEqual((await wide).indices, Int16Array.of(1, 128));
}

export async function wrongSparseRowsAreRefusedBeforeAnythingIsSent(group) {
  const usual = { indices: Int32Array.of(1, 3), values: Float32Array.of(1, 2) };
  const WRONG = [
    [{ indices: [1, 3] }, {}, /indices must be a typed array/],
    [{ indices: Float32Array.of(1, 3) }, {}, /indices must be a typed array of integers/],
    [{ indices: Int32Array.of(1, -3) }, {}, /indices\[1\] is -3/],
    [{ indices: BigInt64Array.of(-1n, 3n) }, {}, /indices\[0\] is -1/],
    [{ indices: Float64Array.of(1, 0.5) }, {}, /indices\[1\] is 0.5/],
    [{ indices: new Int32Array(0) }, {}, /each of the 0 indices, but has 2 elements/],
    [{ values: undefined }, {}, /values must be a typed array/],
    [{ values: new Float32Array(3) }, {}, /each of the 2 indices, but has 3 elements/],
    [{}, { shape: [4, 2] }, /a row of 2 elements for each/],
    [{}, { shape: [3] }, /the index 3 is outside the shape/],
    [{}, { shape: [] }, /shape must be a list of lengths/],
    [{}, { shape: [4, -1] }, /each of shape must be an integer/],
    [{}, { op: 'max' }, /op must be 'sum' or 'avg'/],
    [{}, { size: 4 }, /no option 'size'/],
  ];
  if (group.rank === 0) {
    for (const [rows, options, message] of WRONG) {
      assert.throws(() => group.allReduceSparse({ ...usual, ...rows }, options), message);
    }
    assert.throws(() => group.allReduceSparse(usual.values), /must be \{ indices, values \}/);
    assert.throws(() => group.allReduceSparse(usual, null), /options must be an object/);
  }
  assert.deepEqual((await group.allReduceSparse(usual)).values, Float32Array.of(group.size, 2 * group.size));
}
