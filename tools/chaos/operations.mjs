// Random operations with checked results. All members draw the same numbers, and so make the same calls.
import assert from 'node:assert/strict';
import { createRandom } from './random.mjs';

const TYPES = [Float32Array, Float64Array, Int32Array, Uint8Array];
const COMBINERS = { sum: (a, b) => a + b, min: Math.min, max: Math.max };

const WAYS = {
  plain: (group, name, args) => group[name](...args),
  run: (group, name, args) => group.prepare(name, ...args).run(),
  runSync: async (group, name, args) => group.prepare(name, ...args).runSync(),
};

/** Each takes the draws of one call, starts it at once, and checks what it gave. */
const OPERATIONS = {
  async allReduce({ call, count, op, own, reduced, check }) {
    check(await call(own(count), { op }), reduced);
  },
  async reduce({ group, call, count, op, root, own, value, reduced, check }) {
    const data = await call(own(count), { op, root });
    check(data, group.rank === root ? reduced : (index) => value(group.rank, index));
  },
  async scan({ group, call, count, op, own, reduced, check }) {
    check(await call(own(count), { op }), (index) => reduced(index, group.rank + 1));
  },
  async broadcast({ call, count, root, own, value, check }) {
    check(await call(own(count), { root }), (index) => value(root, index));
  },
  async allGather({ group, call, block, blank, own, gathered, check }) {
    check(await call(blank(block * group.size), own(block)), gathered(0));
  },
  async gather({ group, call, block, root, blank, own, gathered, check }) {
    const output = group.rank === root ? blank(block * group.size) : null;
    check((await call(output, own(block), { root })) ?? [], gathered(0));
  },
  async scatter({ group, call, block, root, blank, own, value, check }) {
    const input = group.rank === root ? own(block * group.size) : null;
    check(await call(blank(block), input, { root }), (index) => value(root, group.rank * block + index));
  },
  async reduceScatter({ group, call, block, op, blank, own, reduced, check }) {
    const output = await call(blank(block), own(block * group.size), { op });
    check(output, (index) => reduced(group.rank * block + index));
  },
  async allToAll({ group, call, block, blank, own, gathered, check }) {
    const length = block * group.size;
    check(await call(blank(length), own(length)), gathered(group.rank * block));
  },
  async ring({ group, count, root, tag, blank, own, value, check }) {
    const [to, from] = [root, group.size - root].map((step) => (group.rank + step) % group.size);
    const data = blank(count);
    await Promise.all([group.send(own(count), to, { tag }), group.recv(data, from, { tag })]);
    check(data, (index) => value(from, index));
  },
  async allGatherObject({ group, count }) {
    const text = (rank) => `${rank}`.repeat(count % 5000);
    assert.deepEqual(await group.allGatherObject(text(group.ranks[group.rank])), group.ranks.map(text));
  },
  async broadcastObject({ group, count, root }) {
    const text = (rank) => `${rank}`.repeat(count);
    assert.ok(
      (await group.broadcastObject(text(group.rank), { root })) === text(root),
      'wrong result: broadcastObject',
    );
  },
  barrier: ({ call }) => call(),
};

export const COLLECTIVES = Object.keys(OPERATIONS).filter((name) => name !== 'ring');

function draw(group, random, name, tag, mayBlock) {
  const Type = random.pick(TYPES);
  const op = random.pick(Object.keys(COMBINERS));
  // Most are small, and some too large to be sent before their receive is ready.
  const count = random.below(random.pick([2, 10, 10, 1000, 1000, 30_000, 400_000]));
  const block = Math.ceil(count / group.size);
  const salt = random.below(1000);
  const { ranks, size } = group;
  // Each rank chooses for itself where its arrays lie, and how it calls.
  const mine = createRandom(salt, count, ranks[group.rank]);
  const room = group.allocate(Type, mine.chance(0.6) ? 2 * block * size + 1 : 0).waitSync();
  let used = 1;
  const blank = (length) => {
    used += length;
    return room.length > 0 ? room.subarray(used - length, used) : new Type(length);
  };
  const way = mine.pick(mayBlock ? Object.keys(WAYS) : ['plain', 'run']);
  // Six of these add up exactly in every type.
  const value = (rank, index) => (ranks[rank] * 7 + index * 3 + (index >> 8) + salt) % 41;
  return {
    ...{ group, blank, op, count, block, tag, value, root: random.below(size) },
    call: (...args) => WAYS[way](group, name, args),
    own(length) {
      const array = blank(length);
      for (let index = 0; index < length; index++) array[index] = value(group.rank, index);
      return array;
    },
    gathered: (offset) => (index) => value(Math.floor(index / block), offset + (index % block)),
    reduced(index, upTo = size) {
      let result = value(0, index);
      for (let rank = 1; rank < upTo; rank++) result = COMBINERS[op](result, value(rank, index));
      return result;
    },
    check(array, expected) {
      const at = array.findIndex((element, index) => element !== expected(index));
      if (at < 0) return;
      assert.fail(
        `wrong result: ${name} (${op}) of ${count} in a ${Type.name} has ${array[at]} at ${at}, not ${expected(at)}`,
      );
    },
  };
}

/**
 * Starts a few operations, and gives their promises.
 *
 * @param mayBlock - Whether some may have ended by then.
 */
export function startOperations(group, random, { names = Object.keys(OPERATIONS), mayBlock = true } = {}) {
  return Array.from({ length: random.between(1, 3) }, (_, tag) => {
    const name = random.pick(names);
    return OPERATIONS[name](draw(group, random, name, tag, mayBlock));
  });
}

/** Waits for all calls. A wrong result counts for more than any other failure. */
export async function finishAll(calls) {
  const errors = (await Promise.allSettled(calls)).flatMap(({ reason }) => reason ?? []);
  if (errors.length > 0) throw errors.find((error) => error instanceof assert.AssertionError) ?? errors[0];
}
