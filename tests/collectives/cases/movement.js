import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { ALGORITHMS } from '@allranks/collectives';
import { algorithmsFor, block, concat, lengthsFor, range, same } from './values.js';

const empty = (length) => new Float32Array(length).fill(-1);
const unevenLength = (rank) => [5, 0, 40_000, 1, 13][rank % 5];

export const movement = {
  async 'broadcast is right for every length and algorithm'(group, full) {
    for (const length of lengthsFor(group.size, full)) {
      const expected = block(length, length);
      for (const [index, algorithm] of algorithmsFor(ALGORITHMS.broadcast, group.size).entries()) {
        const root = (length + index) % group.size;
        const data = group.rank === root ? expected.slice() : empty(length);
        same(await group.broadcast(data, { root, algorithm }), expected, `${algorithm} from ${root}`);
      }
    }
  },

  async 'allGather, gather and scatter are right for every length and algorithm'(group, full) {
    const { rank, size } = group;
    for (const length of lengthsFor(size, full)) {
      const [own, all] = [block(rank, length), concat(range(size).map((from) => block(from, length)))];
      for (const algorithm of algorithmsFor(ALGORITHMS.allGather, size)) {
        same(
          await group.allGather(empty(length * size), own, { algorithm }),
          all,
          `allGather by ${algorithm}`,
        );
      }
      const root = (length + 1) % size;
      for (const choice of [
        { even: true },
        ...algorithmsFor(ALGORITHMS.gather, size).map((algorithm) => ({ algorithm })),
      ]) {
        const gathered = await group.gather(rank === root ? empty(length * size) : null, own, {
          root,
          ...choice,
        });
        if (rank === root) same(gathered, all, `gather by ${choice.algorithm}`);
        else assert.equal(gathered, null);
        same(
          await group.scatter(empty(length), gathered, { root, ...choice }),
          own,
          `scatter by ${choice.algorithm}`,
        );
      }
      same(own, block(rank, length), 'the input');
    }
  },

  async 'allGather, gather and scatter take lists of different lengths'(group) {
    const { rank, size } = group;
    const blocks = range(size).map((from) => block(from, unevenLength(from)));
    const room = () => blocks.map(({ length }) => empty(length));
    for (const algorithm of algorithmsFor(ALGORITHMS.allGather, size)) {
      same(
        concat(await group.allGather(room(), blocks[rank], { algorithm })),
        concat(blocks),
        `by ${algorithm}`,
      );
    }
    const root = size - 1;
    const gathered = await group.gather(rank === root ? room() : null, blocks[rank], { root });
    if (gathered) same(concat(gathered), concat(blocks), 'gather');
    same(await group.scatter(room()[rank], gathered, { root }), blocks[rank], 'scatter');
  },

  async 'ranks may mix flat and list forms, in place or not'(group) {
    const { rank, size } = group;
    const all = concat(range(size).map((from) => block(from, 6)));
    for (const turn of range(4)) {
      const [asList, inPlace] = [(rank + turn) & 1, (rank + turn) & 2];
      const form = (flat) =>
        asList ? range(size).map((index) => flat.subarray(6 * index, 6 * index + 6)) : flat;
      const single = (flat) => (inPlace ? flat.subarray(6 * rank, 6 * rank + 6) : empty(6));
      const root = turn % size;
      for (const gather of ['allGather', 'gather']) {
        const flat = empty(6 * size);
        const own = single(flat);
        own.set(block(rank, 6));
        const receives = gather === 'allGather' || rank === root;
        await group[gather](receives ? form(flat) : null, own, { root });
        if (receives) same(flat, all, gather);
      }
      const flat = rank === root ? all.slice() : empty(6 * size);
      same(
        await group.scatter(single(flat), rank === root ? form(flat) : null, { root }),
        block(rank, 6),
        'scatter',
      );
    }
  },

  async 'allToAll is right for every length and algorithm'(group, full) {
    const { rank, size } = group;
    for (const length of lengthsFor(size, full)) {
      const input = block(rank, length * size);
      const expected = concat(range(size).map((from) => block(from, length, rank * length)));
      for (const choice of [
        {},
        {},
        { even: true },
        ...ALGORITHMS.allToAll.map((algorithm) => ({ algorithm })),
      ]) {
        same(await group.allToAll(empty(length * size), input, choice), expected, `by ${choice.algorithm}`);
      }
      same(input, block(rank, length * size), 'the input');
    }
  },

  async 'allToAll works in place, on all ranks or on some'(group) {
    const { rank, size } = group;
    for (const length of [1, 70_001]) {
      const expected = concat(range(size).map((from) => block(from, length, rank * length)));
      for (const algorithm of ALGORITHMS.allToAll) {
        for (const inPlace of [true, rank % 2 === 0]) {
          const data = block(rank, length * size);
          const output = inPlace ? data : empty(length * size);
          same(await group.allToAll(output, data, { algorithm }), expected, `by ${algorithm}`);
        }
      }
    }
    const part = (from, to) => block(100 * from + to, unevenLength(from + to));
    const parts = range(size).map((to) => part(rank, to));
    const [flat, splits] = [concat(parts), parts.map(({ length }) => length)];
    const expected = concat(range(size).map((from) => part(from, rank)));
    same(await group.allToAll(flat, flat, { inputSplits: splits, outputSplits: splits }), expected, 'splits');
    same(concat(await group.allToAll(parts, parts)), expected, 'lists');
  },

  async 'allToAll takes splits or lists, also where one rank has even blocks and gives neither'(group) {
    const { rank, size } = group;
    const part = (from, to) =>
      block(100 * from + to, from === 0 || to === 0 ? 3 : unevenLength(from + 2 * to));
    const [inputs, expected] = [
      range(size).map((to) => part(rank, to)),
      range(size).map((from) => part(from, rank)),
    ];
    const [inputSplits, outputSplits] = [inputs, expected].map((parts) => parts.map(({ length }) => length));
    const splits = rank === 0 ? {} : { inputSplits, outputSplits };
    same(
      await group.allToAll(empty(concat(expected).length), concat(inputs), splits),
      concat(expected),
      'splits',
    );
    same(concat(await group.allToAll(outputSplits.map(empty), inputs)), concat(expected), 'lists');
  },

  async 'no rank leaves a barrier before the last has come'(group) {
    const last = group.size - 1;
    const barriers = algorithmsFor(ALGORITHMS.barrier, group.size).map(
      (algorithm) => () => group.barrier({ algorithm }),
    );
    for (const [index, barrier] of [...barriers, () => group.monitoredBarrier()].entries()) {
      if (group.rank === last) await sleep(20).then(() => group.store.set(`came/${index}`, 'yes'));
      await barrier();
      assert.ok(await group.store.check([`came/${index}`]));
    }
  },
};
