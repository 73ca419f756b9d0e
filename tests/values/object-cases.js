// Each case runs on all ranks of a group of any size, on any backend.
import assert from 'node:assert/strict';
import { block, range } from '../collectives/cases/values.js';

/** Elements of a float32 array that travels by itself. */
const LONG = 40_000;

/** Its arrays differ in number and length by both ends, and lie on either side of the limit for the serialiser. */
const sample = (from, to) => ({
  label: `${from} to ${to}`,
  short: block(from, 3 + to),
  long: range((from + 2 * to) % 4).map((at) => block(100 * from + 10 * to + at, LONG + 1001 * at + from)),
  limit: [-1, 0].map((step) => new Uint8Array(2 ** 17 + step).fill(from + step + 2)),
  nested: new Map([[to, new DataView(block(to, LONG).buffer, 13, 4 * LONG - 5)]]),
});

const viewsOf = ({ short, long, limit, nested }) => [short, ...long, ...limit, ...nested.values()];

function spoil(value) {
  for (const { buffer } of viewsOf(value)) new Uint8Array(buffer).fill(255);
}

const hasAllToAll = (group) => group.backend !== 'store';
const concatenate = (a, b) => [...a, ...b];

export async function everyCallCopiesArraysAtOnceAndGivesEachABufferOfItsOwn(group) {
  const { rank, size } = group;
  const ranks = range(size);
  const root = size >> 1;
  const [next, previous] = [(rank + 1) % size, (rank + size - 1) % size];
  // The second round is sent from the memory of the first.
  for (const shift of [0, 1]) {
    const given = ranks.map((to) => sample(rank, to + shift));
    const works = [
      hasAllToAll(group)
        ? group.allToAllObject(given)
        : Promise.all(ranks.map((from) => group.scatterObject(given, { root: from }))),
      group.scatterObject(given, { root }),
      group.allGatherObject(given[0]),
      group.gatherObject(given[0], { root }),
      group.broadcastObject(given[0], { root }),
      group.allReduceObject([given[0]], concatenate),
      group.recvObject(previous),
      group.sendObject(given[0], next),
    ];
    given.forEach(spoil);
    const results = await Promise.all(works);
    const firsts = ranks.map((from) => sample(from, shift));
    assert.deepEqual(results, [
      ranks.map((from) => sample(from, rank + shift)),
      sample(root, rank + shift),
      firsts,
      rank === root ? firsts : null,
      firsts[root],
      firsts,
      { source: previous, value: firsts[previous] },
      undefined,
    ]);
    const views = [...results.slice(0, 6).flat(), results[6].value].filter(Boolean).flatMap(viewsOf);
    assert.equal(new Set(views.map(({ buffer }) => buffer)).size, views.length);
    for (const view of views) assert.equal(view.buffer.byteLength, view.byteLength);
    structuredClone(views, { transfer: views.map(({ buffer }) => buffer) });
    assert.ok(views.every(({ buffer }) => buffer.byteLength === 0));
  }
}

export async function anArrayIsCopiedBeforeTheNextGetterRuns(group) {
  const scratch = new Float32Array(LONG);
  const filling = (seed) => ({
    get array() {
      scratch.set(block(seed, LONG));
      return scratch.subarray();
    },
  });
  const [{ value }] = await Promise.all([
    group.recvObject(group.rank),
    group.sendObject(range(9).map(filling), group.rank),
  ]);
  assert.deepEqual(
    value,
    range(9).map((seed) => ({ array: block(seed, LONG) })),
  );
}

export async function longArraysKeepTheirClassAndTheirIdentity(group) {
  const memory = block(7, 2 * LONG).buffer;
  const names = ['Int8', 'Uint8Clamped', 'Uint16', 'BigInt64', 'Float16', 'Float64'];
  const classes = names.flatMap((name) => globalThis[`${name}Array`] ?? []);
  const arrays = [
    Buffer.from(memory, 1, 4 * LONG),
    ...classes.map((Type) => new Type(memory, 8, (LONG * 4) / Type.BYTES_PER_ELEMENT)),
  ];
  for (const value of await group.allGatherObject({ arrays, again: arrays[2] })) {
    assert.deepEqual(value.arrays, arrays);
    assert.equal(value.again, value.arrays[2]);
  }
}

export async function allReduceObjectFoldsInRankOrderWithFewCallsOfCombine(group) {
  let calls = 0;
  const own = [group.rank];
  const folded = await group.allReduceObject(own, (a, b) => {
    calls++;
    a.push(...b);
    return a;
  });
  assert.deepEqual(folded, range(group.size));
  assert.deepEqual(own, [group.rank]);
  assert.ok(calls <= Math.ceil(Math.log2(group.size)));
  assert.equal(await group.allReduceObject(undefined, () => undefined), undefined);
}

export async function allGetOneResultFromACombineThatDiffersByRank(group) {
  const result = await group.allReduceObject(block(0, LONG), () => block(group.rank, LONG));
  for (const each of await group.allGatherObject(result)) assert.deepEqual(each, result);
}

export async function aCombineThatThrowsOnOneRankFailsTheCallOnAll(group) {
  if (group.size === 1) return;
  for (const thrower of range(group.size)) {
    const thrown = Object.assign(new RangeError(`from ${thrower}`, { cause: 5 }), {
      code: 'MINE',
      method() {},
    });
    const work = group.allReduceObject([block(1, LONG)], (a, b) => {
      if (group.rank === thrower) throw thrown;
      return concatenate(a, b);
    });
    const later = group.allGatherObject(group.rank);
    const error = await work.then(assert.fail, (reason) => reason);
    assert.ok(error instanceof RangeError);
    assert.deepEqual([error.message, error.code, error.cause], [`from ${thrower}`, 'MINE', 5]);
    assert.equal(error === thrown, group.rank === thrower);
    assert.deepEqual(await later, range(group.size));
  }
}

export async function whateverGoesWrongInCombineReachesAllRanks(group) {
  if (group.size === 1) return;
  const onLast = (combine) => group.allReduceObject(1, group.rank === group.size - 1 ? combine : Math.max);
  const throwing = (value) =>
    onLast(() => {
      throw value;
    }).then(assert.fail, (error) => error);
  assert.equal(await throwing(undefined), undefined);
  assert.deepEqual(await throwing({ reason: 3 }), { reason: 3 });
  assert.match(
    String(await throwing(Symbol('odd')).then((each) => each.message ?? each.toString())),
    /Symbol\(odd\)/,
  );
  const aborted = await throwing(AbortSignal.abort().reason);
  assert.deepEqual([aborted instanceof Error, aborted.name, aborted.code], [true, 'AbortError', 20]);
  assert.equal((await throwing(new Error('deep', { cause: () => {} }))).message, 'deep');
  await assert.rejects(
    onLast(() => () => {}),
    { name: 'TypeError', message: /structuredClone/ },
  );
  await assert.rejects(
    onLast(async () => assert.fail()),
    { name: 'TypeError', message: /returned a promise/ },
  );

  const other = group.allGatherObject(0);
  const looking = group.allReduceObject(1, (a, b) =>
    other.isCompleted() && !later.isCompleted() ? a + b : NaN,
  );
  const later = group.allGatherObject(0);
  assert.equal(await looking, group.size);
  await Promise.all([other, later]);
}

export async function wrongArgumentsAreRefusedBeforeAnythingIsSent(group) {
  if (group.rank === 0) {
    const all = (value) => Array(group.size).fill(value);
    const detached = new Float32Array(LONG);
    structuredClone(detached, { transfer: [detached.buffer] });
    assert.throws(() => group.allToAllObject('abc'), /allToAllObject: values must be a list/);
    assert.throws(() => group.allToAllObject([...all(1), 1]), /each rank must give \d+ values, but gave/);
    assert.throws(
      () => group.allToAllObject(all(() => {})),
      hasAllToAll(group) ? /structuredClone/ : /no collective 'allToAll'/,
    );
    assert.throws(() => group.allGatherObject({ detached }), TypeError);
    assert.throws(() => group.allToAllObject(all(1), { src: 0 }), /no option 'src'/);
    assert.throws(() => group.allReduceObject(1), /combine must be a function/);
    assert.throws(() => group.allReduceObject(Symbol(), Math.max), /structuredClone/);
    assert.throws(() => group.allReduceObject(1, Math.max, { timeout: -1 }), RangeError);
  }
  assert.equal(await group.allReduceObject(group.rank, Math.max), group.size - 1);
}

export async function aRankThatCancelsALaterCallFailsNoEarlierOneBetweenTwoOthers(world) {
  if (world.size < 3) return;
  const long = new Uint8Array(2 ** 24).fill(7);
  const CALLS = [
    (group) => group.gatherObject(group.rank === 1 ? long : null),
    (group) =>
      group.allToAllObject(range(group.size).map((to) => (group.rank === 1 && to === 0 ? long : null))),
  ];
  for (const call of CALLS) {
    const group = await world.newGroup(range(world.size));
    const values = await call(group);
    if (group.rank === 0) assert.equal(Buffer.compare(values[1], long), 0);
    const signal = group.rank === 2 ? AbortSignal.abort() : undefined;
    await assert.rejects(group.allGatherObject(0, { signal }));
    await group.close();
  }
}
