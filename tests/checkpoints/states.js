// The states that the tests save, and what loading them must give.

const CLASSES = [
  ...[Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array],
  ...[Float32Array, Float64Array, BigInt64Array, BigUint64Array],
];

const counting = (Class, length, first) =>
  Class.from({ length }, (_, index) => (Class.name.startsWith('Big') ? BigInt : Number)(first + index));

/** Rows `from` to `to` of an array whose elements count up from `first`. */
export const rowsOf = (Class, rowLength, [from, to], first = 0) => ({
  shard: counting(Class, (to - from) * rowLength, first + from * rowLength),
  rowLength,
});

/** A rank's rows after loading, by dealing them one at a time. */
export function evenly(total, { rank, size }) {
  const counts = Array(size).fill(0);
  for (let row = 0; row < total; row++) counts[row % size]++;
  const from = counts.slice(0, rank).reduce((sum, count) => sum + count, 0);
  return [from, from + counts[rank]];
}

/** Of several ranks, the first has no row, and each has more than the one before. */
export const unevenly = (total, { rank, size }) =>
  [rank, rank + 1].map((of) =>
    size === 1 ? of * total : Math.floor((total * of * (of - 1)) / (size * (size - 1))),
  );

/** Has something of every kind. The fixture `version-1` is this, as three ranks saved it. */
export function variedState(group, deal) {
  return Object.fromEntries([
    ...CLASSES.map((Class, index) => [Class.name, counting(Class, 5, index).subarray(2)]),
    ['buffer', Buffer.from('text')],
    ['empty', new Float64Array(0)],
    ['table', rowsOf(Float32Array, 3, deal(11, group))],
    ['two rows', rowsOf(BigInt64Array, 1, deal(2, group), -1)],
    ['no rows', rowsOf(Int8Array, 4, [0, 0])],
    ...['__proto__', '__metadata__', '%"__metadata__"', '', 'a/../ü\n', '\ud800'].map((name, index) => [
      name,
      Int16Array.of(index),
    ]),
    ['step', 12],
    ['notes', { list: [null, true, -0, 1e-300, '\udc00"'], shard: 3, ['__proto__']: {} }],
    ['constructor', null],
  ]);
}

/** Tells one save from another in every part. Each of two ranks writes more than one block. */
export function stateAt(step, group) {
  const [[from, to], rowLength] = [evenly(6, group), 50_000];
  const shard = new Float64Array((to - from) * rowLength);
  for (let row = from; row < to; row++) shard.fill(step + row / 8, (row - from) * rowLength);
  return { step, weights: counting(Float64Array, 9, step), table: { shard, rowLength } };
}
