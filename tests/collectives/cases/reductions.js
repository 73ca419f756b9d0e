import assert from 'node:assert/strict';
import { ALGORITHMS, premulSum } from '@allranks/collectives';
import {
  algorithmsFor,
  block,
  bytesOf,
  concat,
  hash,
  lengthsFor,
  Reduction,
  range,
  same,
  sumOfBlocks,
} from './values.js';

/** Takes the algorithms in turn. All start before any is awaited, which also keeps many in flight. */
function forEachReduction(collective, { size }, start) {
  const algorithms = algorithmsFor(ALGORITHMS[collective], size);
  return Promise.all(
    Reduction.all.map((reduction, index) =>
      start(reduction, algorithms[(index + size) % algorithms.length], index),
    ),
  );
}

export const reductions = {
  async 'allReduce is right for every element type, op and algorithm'(group, full) {
    await forEachReduction('allReduce', group, async (reduction, inTurn) => {
      const input = reduction.input(group.rank, 19);
      const algorithms = full ? algorithmsFor(ALGORITHMS.allReduce, group.size) : [inTurn];
      const start = (algorithm) =>
        group.allReduce(input.slice(), { ...reduction.options(group.rank), algorithm });
      const results = await Promise.all(algorithms.map(start));
      for (const [index, result] of results.entries()) {
        if (index > 0 && bytesOf(result).equals(bytesOf(results[0]))) continue;
        reduction.check(result, range(group.size), `allReduce by ${algorithms[index]}`);
      }
    });
  },

  async 'reduce, reduceScatter and scan are right for every element type and op'(group) {
    const { rank, size } = group;
    await forEachReduction('reduce', group, async (reduction, algorithm, index) => {
      const data = reduction.input(rank, 19);
      await group.reduce(data, { ...reduction.options(rank), algorithm, root: index % size });
      if (rank === index % size) reduction.check(data, range(size), `reduce by ${algorithm}`);
      else same(data, reduction.input(rank, 19), 'an array off the root');
    });
    await forEachReduction('reduceScatter', group, async (reduction, algorithm) => {
      const [output, input] = [reduction.input(99, 5), reduction.input(rank, 5 * size)];
      await group.reduceScatter(output, input, { ...reduction.options(rank), algorithm });
      reduction.check(output, range(size), `reduceScatter by ${algorithm}`, 5 * rank);
      same(input, reduction.input(rank, 5 * size), 'the input');
    });
    for (const exclusive of [false, true]) {
      await forEachReduction('scan', group, async (reduction, algorithm) => {
        const data = reduction.input(rank, 7);
        await group.scan(data, { ...reduction.options(rank), algorithm, exclusive });
        if (exclusive && rank === 0) same(data, reduction.input(0, 7), "rank 0's array");
        else reduction.check(data, range(exclusive ? rank : rank + 1), `scan by ${algorithm}`);
      });
    }
  },

  async 'allReduce is right for every length and algorithm, and stays inside its view'(group, full) {
    const { rank, size } = group;
    for (const length of [...lengthsFor(size, full), ...(full ? [32_768 * size + 1] : [])]) {
      const [input, sum] = [block(rank, length), sumOfBlocks(range(size), length)];
      const fenced = (array) => concat([Float32Array.of(-1), array, Float32Array.of(-2)]);
      for (const algorithm of algorithmsFor(ALGORITHMS.allReduce, size)) {
        const memory = fenced(input);
        await group.allReduce(memory.subarray(1, -1), { algorithm });
        same(memory, fenced(sum), `${algorithm} of ${length}`);
      }
    }
  },

  async 'reduce, reduceScatter and scan are right for every length and algorithm'(group, full) {
    const { rank, size } = group;
    for (const length of lengthsFor(size, full)) {
      const [input, root] = [block(rank, length), length % size];
      const reduced = rank === root ? sumOfBlocks(range(size), length) : input;
      for (const algorithm of algorithmsFor(ALGORITHMS.reduce, size)) {
        same(await group.reduce(input.slice(), { root, algorithm }), reduced, `reduce by ${algorithm}`);
      }
      const prefix = sumOfBlocks(range(rank + 1), length);
      for (const algorithm of algorithmsFor(ALGORITHMS.scan, size)) {
        same(await group.scan(input.slice(), { algorithm }), prefix, `scan by ${algorithm}`);
      }
      const [all, share] = [block(rank, length * size), sumOfBlocks(range(size), length, rank * length)];
      for (const algorithm of algorithmsFor(ALGORITHMS.reduceScatter, size)) {
        same(
          await group.reduceScatter(new Float32Array(length), all, { algorithm }),
          share,
          `by ${algorithm}`,
        );
      }
    }
  },

  async 'reduceScatter takes uneven lists, and works in place'(group) {
    const { rank, size } = group;
    const seeds = (to) => range(size).map((from) => 100 * from + to);
    for (const algorithm of algorithmsFor(ALGORITHMS.reduceScatter, size)) {
      const lengthOf = (to) => (to * 5) % 7;
      const list = () => range(size).map((to) => block(100 * rank + to, lengthOf(to)));
      const expected = sumOfBlocks(seeds(rank), lengthOf(rank));
      same(
        await group.reduceScatter(new Float32Array(lengthOf(rank)), list(), { algorithm }),
        expected,
        'a list',
      );
      const inputs = list();
      await group.reduceScatter(inputs[rank], inputs, { algorithm });
      same(concat(inputs), concat(list().with(rank, expected)), 'a list in place');

      const flat = block(rank, 4 * size);
      const own = await group.reduceScatter(flat.subarray(4 * rank, 4 * rank + 4), flat, { algorithm });
      same(own, sumOfBlocks(range(size), 4, 4 * rank), 'flat in place');
    }
  },

  async 'allReduce of a list counts each array as a contribution'(group) {
    const { rank, size } = group;
    // Rank r brings r % 3 + 1 arrays, and a single one needs no list.
    const seedsOf = (from) => range((from % 3) + 1).map((index) => 10 * from + index);
    const arrays = seedsOf(rank).map((seed) => block(seed, 1021));
    await group.allReduce(arrays.length === 1 ? arrays[0] : arrays);
    for (const array of arrays) same(array, sumOfBlocks(range(size).flatMap(seedsOf), 1021), 'a sum');

    const pair = await group.allReduce([Float64Array.of(4 * rank), Float64Array.of(4 * rank + 2)], {
      op: 'avg',
    });
    assert.deepEqual(
      pair.flatMap((array) => [...array]),
      [2 * size - 1, 2 * size - 1],
    );
  },

  async 'allReduceCoalesced reduces each array on its own'(group) {
    const lengths = [3, 0, 40_000, 1, 17, 9001];
    for (const algorithm of algorithmsFor(ALGORITHMS.allReduce, group.size)) {
      const arrays = lengths.map((length, index) => block(group.rank, length, 1000 * index));
      await group.allReduceCoalesced(arrays, { algorithm });
      const sums = lengths.map((length, index) => sumOfBlocks(range(group.size), length, 1000 * index));
      same(concat(arrays), concat(sums), `coalesced by ${algorithm}`);
    }
  },

  async 'sums that must be rounded have the same bits on all ranks and in every run'(group) {
    const input = Float32Array.from(
      range(1021),
      (index) => (hash(group.rank, index) - 2 ** 31) / 3 ** (index % 20),
    );
    for (const algorithm of algorithmsFor(ALGORITHMS.allReduce, group.size)) {
      const first = await group.allReduce(input.slice(), { algorithm });
      same(await group.allReduce(input.slice(), { algorithm }), first, 'a second run');
      same(await group.broadcast(first.slice()), first, `rank 0's result by ${algorithm}`);
    }
  },

  async 'min and max keep a NaN from any rank, and each rank has its own factor'(group) {
    const { rank, size } = group;
    for (const op of ['min', 'max']) {
      const data = Float32Array.from(range(size + 1), (index) => (index === rank ? Number.NaN : rank));
      await group.allReduce(data, { op });
      assert.deepEqual([...data], [...Array(size).fill(Number.NaN), op === 'min' ? 0 : size - 1]);
    }
    const [sum] = await group.allReduce(Float64Array.of(3), { op: premulSum(0.5 ** rank) });
    assert.equal(sum, 6 - 6 * 0.5 ** size);
  },

  async 'arrays may lie in shared, resizable or WebAssembly memory, or be Buffers'(group) {
    const { rank, size } = group;
    const buffers = [
      new SharedArrayBuffer(64),
      new SharedArrayBuffer(64, { maxByteLength: 128 }),
      new ArrayBuffer(64, { maxByteLength: 128 }),
      new WebAssembly.Memory({ initial: 1 }).buffer,
    ];
    for (const buffer of buffers) {
      const data = new Float32Array(buffer, 12, 11);
      data.set(block(rank, 11));
      // The second call must see the result of the first.
      await Promise.all([group.allReduce(data), group.allReduce(data.subarray(2))]);
      const sum = sumOfBlocks(range(size), 11).map((value, index) => (index < 2 ? value : value * size));
      same(data, sum, buffer.constructor.name);
    }
    for (const bytes of [Buffer.from([rank, 200]), Uint8ClampedArray.of(rank, 200)]) {
      assert.deepEqual(
        [...bytesOf(await group.allReduce(bytes))],
        [(size * (size - 1)) / 2, (200 * size) % 256],
      );
    }
    if (globalThis.Float16Array) {
      assert.deepEqual(
        [...(await group.allReduce(Float16Array.of(0.5, rank), { op: 'max' }))],
        [0.5, size - 1],
      );
    }
  },

  async 'more lengths than the cache of plans holds stay right while they are in flight'(group) {
    const lengths = [...range(600), 5, 599];
    const results = await Promise.all(lengths.map((length) => group.allReduce(block(group.rank, length))));
    const sum = sumOfBlocks(range(group.size), 600);
    for (const result of results) same(result, sum.subarray(0, result.length), 'a sum');
  },
};
