// Tasks for fast-paths.test.ts.
import assert from 'node:assert/strict';
import { Form, NAMES, roomFor } from '../collectives/cases/forms.js';
import { block, same, sumOfBlocks } from '../collectives/cases/values.js';

/** The longest message that is read from its sender's array in one piece. */
const SLICE = 2 ** 17;

const MAY_BE_UNEVEN = ['gather', 'scatter', 'allToAll'];

/** The ranks make each collective with two lengths of one class, after a good call. Gives the errors. */
export async function twoLengths({ world, rank, failure, sleep }) {
  const memory = await world.allocate(Float32Array, roomFor(world, 40_000));
  const errors = [];
  const cases = [...NAMES.map((name) => [name]), ...MAY_BE_UNEVEN.map((name) => [name, { even: true }])];
  for (const [place, length] of [66, 4200, 9000, 16_500, 39_000].entries()) {
    for (const [index, [name, options]] of cases.entries()) {
      const group = await world.split(0);
      await new Form(group, name, length, memory, options).play(0);
      const { args } = new Form(group, name, length + rank, memory, options);
      const { run, runSync } = group.prepare(name, ...args);
      // The other's message has then been read before the call.
      if (index % 4 === rank) await sleep(3);
      const call = [run, runSync, () => group[name](...args)][(index + place + rank) % 3];
      const uneven = MAY_BE_UNEVEN.includes(name) && !options;
      // Of uneven blocks only the receiver can tell, and the sender hears of it later.
      const onlySends = uneven && name === ['gather', 'scatter'][rank];
      const error = await failure(async () => [await call(), onlySends && (await group.barrier())]);
      errors.push({ ...error, collective: name, length, uneven });
      await world.barrier();
      await group.close();
    }
  }
  return errors;
}

/** Rank 0 gives rank 1 a block again and again. `state.ended` gives the error, and a wrong result is one. */
export async function scatterForever({ world, rank, state, failure }, length, timeout) {
  state.group = await world.split(0);
  state.blocks ??= await world.allocate(Float32Array, 2 * SLICE);
  state.right ??= block(1, SLICE);
  const { group, right } = state;
  const blocks = state.blocks.subarray(0, 2 * length);
  const output = blocks.subarray(0, length);
  blocks.set(right.subarray(0, length), length);
  await group.scatter(output, rank === 0 ? blocks : null);
  const { run } = group.prepare('scatter', output, rank === 0 ? blocks : null, rank === 0 ? { timeout } : {});
  const loop = async () => {
    for (;;) {
      await run();
      // Looking at more would leave the reader little of its time inside a loan.
      if (rank === 1) for (const at of [0, length - 999, length - 1]) assert.equal(output[at], right[at]);
    }
  };
  state.ended = failure(loop());
}

/** Rank 0 sends numbered messages, and rewrites its array the moment that a send ends. Both ends give up often. */
export async function giveUpOnMessages({ world, rank }) {
  const contents = [0, 1, 2].map((seed) => block(seed, 5 * SLICE + 1));
  const data = await world.allocate(Float32Array, contents[0].length);
  const succeeds = (work) =>
    work.then(
      () => true,
      (error) => assert.equal(error.code, 'ERR_DIST_TIMEOUT'),
    );
  let givenUp = 0;
  const attempt = (timeout) =>
    rank === 0 ? world.send(data, 1, { timeout }) : world.recv(data, 0, { timeout });
  for (let index = 0; index < 30; index++) {
    // In turn, each gives up once before the other has begun.
    if (index % 2 !== rank) await world.barrier();
    for (let tries = 0; ; tries++) {
      if (rank === 0) data.set(contents[index % 3]);
      const done = await succeeds(attempt(tries > 4 ? Infinity : tries * 0.2));
      if (rank === 0) data.fill(-1);
      if (tries === 0 && index % 2 === rank) await world.barrier();
      if (done) break;
      givenUp++;
    }
    if (rank === 1) same(data, contents[index % 3], `message ${index}`);
  }
  return givenUp;
}

const PATHS = [
  { length: 3, way: 'runSync' },
  { length: 67, way: 'plain' },
  { length: 300_000, way: 'run' },
];

/** Each of ranks 0 to 2 sums with rank 3, on a path of its own. `state.ended` gives the errors. */
export async function sumForever({ world, rank, state, failure }) {
  const loops = [];
  for (const [peer, { length, way }] of PATHS.entries()) {
    const group = await world.newGroup([peer, 3]);
    const data = await world.allocate(Float32Array, length);
    if (!group) continue;
    const [input, sum] = [block(rank, length), sumOfBlocks([peer, 3], length)];
    const call = { ...group.prepare('allReduce', data), plain: () => group.allReduce(data) };
    const step = async () => {
      data.set(input);
      same(await call[rank === 3 ? 'run' : way](), sum);
    };
    await step();
    loops.push(async () => {
      for (;;) await step();
    });
    state.data = data;
  }
  state.loop = () => Promise.all(loops.map(failure));
}

export async function sumAfterShrink({ world, rank, state }) {
  const group = await world.shrink();
  const { data } = state;
  const lent = await group.allocate(Float32Array, 70_000);
  for (const array of [data.subarray(0, 3), rank === 2 ? data.subarray(0, 70_000) : lent]) {
    array.set(block(rank, array.length));
    same(await group.allReduce(array), sumOfBlocks([0, 1, 2], array.length));
  }
}
