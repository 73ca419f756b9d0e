// Each export is a case that all ranks of a job run together. Those with `blocking` in their name need a
// native transport, and those with `Peer` a second rank.
import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { GradientReducer } from '@allranks/collectives';

const LENGTHS = { embedding: 20_001, gain: 5, unused: 0, weights: 300, bias: 7 };
const NAMES = Object.keys(LENGTHS);
const arrayOf = (name, valueAt) =>
  (name === 'gain' ? Float64Array : Float32Array).from({ length: LENGTHS[name] }, (_, index) =>
    valueAt(index),
  );
const model = (valueAt = () => 0) => Object.fromEntries(NAMES.map((name) => [name, arrayOf(name, valueAt)]));

// Multiples of 12, so that averages over 1 to 4 ranks are exact.
const elementOf = (name, rank, part, index) =>
  12 * ((index % 997) * (rank + 1) + 31 * part + NAMES.indexOf(name));
const gradientOf = (name, rank, part) => arrayOf(name, (index) => elementOf(name, rank, part, index));

/** Expects the average over ranks of the sum of the parts that `partsOf(name, rank)` lists. */
function assertAverages(gradients, size, partsOf) {
  assert.deepEqual(Object.keys(gradients), NAMES);
  for (const name of NAMES) {
    const terms = [...Array(size).keys()].flatMap((rank) => partsOf(name, rank).map((part) => [rank, part]));
    const sumAt = (index) => terms.reduce((sum, [rank, part]) => sum + elementOf(name, rank, part, index), 0);
    assert.deepEqual(
      gradients[name],
      arrayOf(name, (index) => sumAt(index) / size),
    );
  }
}

function submitAll(reducer, rank, part, names = NAMES) {
  for (const name of names) reducer.submit(name, gradientOf(name, rank, part));
}

async function assertGoodStep(reducer, { rank, size }) {
  submitAll(reducer, rank, 9);
  assertAverages(await reducer.finish(), size, () => [9]);
}

const pause = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

export async function givesEveryRankTheRootsParameters({ world, rank, size }) {
  const parameters = model((index) => index + rank / 4);
  await GradientReducer.create(world, parameters, { root: size - 1 });
  assert.deepEqual(
    parameters,
    model((index) => index + (size - 1) / 4),
  );
}

export async function averagesWhateverOrderEachRankSubmitsIn({ world, rank, size }) {
  for (const bucketBytes of [1, 1300, 2 ** 30]) {
    const reducer = await GradientReducer.create(world, model(), { bucketBytes });
    for (let step = 0; step < 3; step++) {
      const order = NAMES.map((_, turn) => NAMES[(turn * (rank + 1) + step) % NAMES.length]);
      submitAll(reducer, rank, step, order);
      assertAverages(await reducer.finish(), size, () => [step]);
    }
  }
}

export async function accumulatesWithoutCommunicating({ world, rank, size }) {
  const reducer = await GradientReducer.create(world, model(), { bucketBytes: 1 });
  const parts = (of) => [...Array(of + 1).keys()];
  for (const part of parts(rank)) {
    for (const name of NAMES) reducer.accumulate(name, gradientOf(name, rank, part));
  }
  assert.equal(reducer.times().communication, 0);
  await world.barrier(); // a mismatch if any rank had started a bucket more than another
  submitAll(reducer, rank, 7, ['bias', 'embedding']);
  const last = (name) => (['bias', 'embedding'].includes(name) ? [7] : []);
  assertAverages(await reducer.finish(), size, (name, of) => [...parts(of), ...last(name)]);
  await assertGoodStep(reducer, world);
}

export async function roundsToTheNearestBfloat16({ world, size }) {
  const unit = 2 ** -7;
  const oddNaN = new Float32Array(Uint32Array.of(0x7fffffff).buffer);
  const given = [1 + 0.49 * unit, 1 + 0.5 * unit, 1 + 0.51 * unit, -(1 + 1.5 * unit), 2 ** 100, -Infinity, 0];
  const nearest = [1, 1, 1 + unit, -(1 + 2 * unit), 2 ** 100, -Infinity, NaN];
  // Sums of two or four equal values are exact.
  const group = await world.newGroup(world.ranks.slice(0, size === 3 ? 2 : size));
  if (!group) return;
  const parameters = { single: new Float32Array(7), double: new Float64Array(7) };
  const reducer = await GradientReducer.create(group, parameters, { compression: 'bfloat16' });
  for (const [name, values] of Object.entries(parameters)) {
    values.set(given);
    values.set(oddNaN, 6);
    reducer.submit(name, values);
  }
  const { single, double } = await reducer.finish();
  assert.deepEqual([[...single], [...double]], [nearest, nearest]);
  await group.close();
}

export async function compressedAveragesAreCloseAndTheSameOnAllRanks({ world, rank, size }) {
  const reducer = await GradientReducer.create(world, model(), { compression: 'bfloat16' });
  submitAll(reducer, rank, 1);
  const { weights } = await reducer.finish();
  for (const [index, value] of weights.entries()) {
    const exact = elementOf('weights', (size - 1) / 2, 1, index);
    assert(Math.abs(value - exact) <= (size + 1) * 2 ** -8 * exact, `${value} for ${exact}`);
  }
  assert.deepEqual(await world.allGatherObject([...weights]), Array(size).fill([...weights]));
}

export async function namesAMissingGradientOnEveryRankAndGoesOn({ world, rank, size, failure }) {
  const reducer = await GradientReducer.create(world, model(), { bucketBytes: 1 });
  submitAll(reducer, rank, 1, rank === size - 1 ? ['embedding', 'unused', 'weights'] : NAMES);
  const { code, ranks, message } = await failure(reducer.finish());
  assert.deepEqual({ code, ranks }, { code: 'ERR_DIST_GRADIENT_MISSING', ranks: [size - 1] });
  assert(message.includes(`no gradient came for 'gain', 'bias' on rank ${size - 1}.`), message);
  await assertGoodStep(reducer, world);
}

export async function takesAMissingGradientAsZerosIfAllowed({ world, rank, size }) {
  const reducer = await GradientReducer.create(world, model(), { allowMissing: true });
  await assertGoodStep(reducer, world);
  submitAll(reducer, rank, 2, rank === 0 ? ['gain'] : NAMES);
  assertAverages(await reducer.finish(), size, (name, of) => (of === 0 && name !== 'gain' ? [] : [2]));
}

export async function findsAPeerWithAnotherModel({ world, rank, failure }) {
  const data = new Float32Array(6).fill(rank);
  const [w, b] = [{ data, shape: [2, 3] }, new Float32Array(3)];
  const variants = [
    [{ w: { data, shape: [3, 2] }, b }, {}, "'w' as float32[3, 2] where rank 0 has 'w' as float32[2, 3]"],
    [{ w, b: new Float32Array(4) }, {}, "'b' as float32[4] where rank 0 has 'b' as float32[3]"],
    [{ w, b: new Float64Array(3) }, {}, "'b' as float64[3] where"],
    [{ b, w }, {}, "'b' as float32[3] where rank 0 has 'w'"],
    [{ w }, {}, "no further parameter where rank 0 has 'b'"],
    [{ w, b }, { bucketBytes: 8 }, 'bucketBytes 8 where rank 0 has bucketBytes 1048576'],
  ];
  for (const [parameters, options, words] of variants) {
    const mine = rank === 1 ? [parameters, options] : [{ w, b }];
    const { name, ranks, message } = await failure(GradientReducer.create(world, ...mine));
    assert.deepEqual({ name, ranks }, { name: 'DistMismatchError', ranks: [1] });
    assert(message.includes(`rank 1 has ${words}`), message);
  }
  assert.equal(data[0], rank);
}

export async function refusesWrongArgumentsAndStaysUsable({ world, rank, size }) {
  const w = new Float32Array(6);
  const creations = [
    [[{}, { w }], /TypeError.*group must be a ProcessGroup/],
    [[world, [w]], /TypeError.*parameters must be an object/],
    [[world, {}], /TypeError.*at least one array/],
    [[world, { w: [1] }], /TypeError.*'w' must be a typed array/],
    [[world, { w: new Int32Array(1) }], /TypeError.*'w' must be a Float32Array or a Float64Array/],
    [[world, { w: { data: w, shape: [2, 2] } }], /RangeError.*shape \[ 2, 2 \], but 6 elements/],
    [[world, { w }, { bucketBytes: 0 }], /RangeError.*bucketBytes/],
    [[world, { w }, { root: size }], /RangeError.*root/],
    [[world, { w }, { compression: 'zip' }], /TypeError.*compression/],
    [[world, { w }, { bucketSize: 1 }], /TypeError.*no option 'bucketSize'/],
  ];
  for (const [args, words] of creations) assert.throws(() => GradientReducer.create(...args), words);

  const reducer = await GradientReducer.create(world, model());
  assert.throws(() => reducer.submit('bais', w), /RangeError.*no parameter 'bais'.*'bias'/);
  assert.throws(() => reducer.submit('bias', w), /RangeError.*must have 7 elements, but has 6/);
  assert.throws(() => reducer.accumulate('gain', w), /TypeError.*must be float64, but is float32/);
  assert.throws(() => reducer.submit('bias'), /TypeError.*must be a typed array/);
  submitAll(reducer, rank, 1);
  assert.throws(() => submitAll(reducer, rank, 2), /RangeError.*'embedding' was submitted already/);
  assertAverages(await reducer.finish(), size, () => [1]);
}

export async function refusesTheNextStepWhileAPeerIsInTheLast({ world, rank, size }) {
  const reducer = await GradientReducer.create(world, model());
  if (rank === 1) await world.recvObject(0);
  submitAll(reducer, rank, 1);
  const step = reducer.finish();
  if (rank === 0) {
    assert.throws(() => submitAll(reducer, rank, 2), { code: 'ERR_DIST_PENDING' });
    assert.throws(() => reducer.finish(), { code: 'ERR_DIST_PENDING' });
    await world.sendObject('go', 1);
  }
  assertAverages(await step, size, () => [1]);
}

export async function accountsForAllTimeAndClaimsOnlyOverlapThatItSaw({ world, rank, size }) {
  const before = performance.now();
  const reducer = await GradientReducer.create(world, model(), { bucketBytes: 1 });
  pause(20);
  reducer.submit('embedding', gradientOf('embedding', rank, 1)); // the last bucket, so none can start
  assert(reducer.times().compute >= 19);
  assert.equal(reducer.times().communication, 0);

  // Rank 0's first bucket is surely in flight for as long as rank 1 holds its own back.
  if (rank === 1) await world.recvObject(0);
  submitAll(reducer, rank, 1, ['bias']);
  pause(30);
  submitAll(reducer, rank, 1, ['weights', 'unused', 'gain']);
  if (rank === 0 && size > 1) await world.sendObject('go', 1);
  await reducer.finish();

  const { steps, compute, packing, waiting, communication, overlap, unobserved } = reducer.times();
  assert.equal(steps, 1);
  assert(compute >= 48 && packing > 0 && waiting > 0);
  assert(compute + packing + waiting <= performance.now() - before);
  assert(overlap + unobserved <= compute + packing - 19);
  assert.equal(communication, waiting + overlap);
  if (rank === 0 && size > 1) assert(overlap >= 29, `overlap is ${overlap}`);
  reducer.resetTimes();
  assert.deepEqual(new Set(Object.values(reducer.times())), new Set([0]));
}

export async function joinedRanksAddZerosAndEndWithTheLastParameters({ world, rank, size }) {
  // The steps of each rank in each epoch: rising from none, falling, equal, and none at all.
  const epochs = [(of) => of, (of) => size - of, () => 1, () => 0];
  for (const options of [{ bucketBytes: 1300 }, { allowMissing: true }]) {
    const parameters = model();
    const reducer = await GradientReducer.create(world, parameters, options);
    for (const stepsOf of epochs) {
      for (let step = 0; step < stepsOf(rank); step++) {
        submitAll(reducer, rank, step);
        assertAverages(await reducer.finish(), size, (_, of) => (step < stepsOf(of) ? [step] : []));
      }
      for (const name of NAMES) parameters[name].set(gradientOf(name, rank, 5));
      const steps = world.ranks.map((_, of) => stepsOf(of));
      const root = steps.lastIndexOf(Math.max(...steps));
      assert.deepEqual(await reducer.join(), { root, missed: steps[root] - steps[rank] });
      for (const name of NAMES) assert.deepEqual(parameters[name], gradientOf(name, root, 5));
    }
  }
}

export async function joinsUnderCompression({ world, rank, size }) {
  const parameters = { first: new Float64Array(2), last: new Float32Array(2) };
  const reducer = await GradientReducer.create(world, parameters, { compression: 'bfloat16' });
  for (let step = 0; step < (rank === 0 ? 3 : 1); step++) {
    reducer.submit('first', Float64Array.of(12, 24 * step));
    reducer.submit('last', Float32Array.of(-36, 0));
    const { first, last } = await reducer.finish();
    const share = step === 0 ? 1 : 1 / size;
    assert.deepEqual([...first, ...last], [12 * share, 24 * step * share, -36 * share, 0]);
  }
  assert.deepEqual(await reducer.join(), { root: 0, missed: rank === 0 ? 0 : 2 });
}

export async function joiningKeepsWhatWasAccumulatedAndOutlastsADroppedStep({ world, rank, size, failure }) {
  const reducer = await GradientReducer.create(world, model());
  if (rank === 0) {
    submitAll(reducer, rank, 1, ['bias']);
    assert.throws(() => reducer.join(), { code: 'ERR_DIST_PENDING', message: /'bias' was submitted/ });
    assert.deepEqual((await failure(reducer.finish())).ranks, [0]);
    submitAll(reducer, rank, 2);
    assertAverages(await reducer.finish(), size, (_, of) => (of === 0 ? [2] : []));
  }
  reducer.accumulate('weights', gradientOf('weights', rank, 3));
  assert.equal((await reducer.join()).root, 0);
  submitAll(reducer, rank, 4);
  assertAverages(await reducer.finish(), size, (name) => (name === 'weights' ? [3, 4] : [4]));
}

export async function refusesAStepWhileAPeerHasNotJoined({ world, rank, size }) {
  const reducer = await GradientReducer.create(world, model());
  if (rank === 1) await world.recvObject(0);
  const joining = reducer.join();
  if (rank === 0) {
    for (const call of [() => submitAll(reducer, rank, 1), () => reducer.finish(), () => reducer.join()]) {
      assert.throws(call, { code: 'ERR_DIST_PENDING', message: /not all ranks have joined/ });
    }
    await world.sendObject('go', 1);
  }
  assert.deepEqual(await joining, { root: size - 1, missed: 0 });
}

export async function joinFailsOnAllIfAPeerHasLostAParameter({ world, rank, failure }) {
  const parameters = model();
  const reducer = await GradientReducer.create(world, parameters);
  if (rank === 1) structuredClone(parameters.bias, { transfer: [parameters.bias.buffer] });
  const { name, message } = await failure(reducer.join());
  assert.equal(name, rank === 1 ? 'TypeError' : 'DistMismatchError');
  assert.match(message, /the parameter 'bias' has no memory/);
  await assertGoodStep(reducer, world);
}

export function blockingJoinOutwaitsManySteps({ world, rank }) {
  const weights = new Float32Array(1);
  const reducer = GradientReducer.create(world, { weights }).waitSync();
  for (; rank === 0 && weights[0] < 500; weights[0]++) {
    reducer.submit('weights', weights);
    reducer.finish().waitSync();
  }
  assert.deepEqual([reducer.join().waitSync().missed, weights[0]], [rank === 0 ? 0 : 500, 500]);
}

export function blockingLoopsNeedNoEventLoop({ world, rank, size }) {
  const reducer = GradientReducer.create(world, model()).waitSync();
  for (let step = 0; step < 3; step++) {
    submitAll(reducer, rank, step);
    assertAverages(reducer.finish().waitSync(), size, () => [step]);
  }
  assert.throws(() => reducer.finish().waitSync(), { code: 'ERR_DIST_GRADIENT_MISSING', ranks: world.ranks });
}

export async function blockingOneRankDoesNotStopItsBuckets({ world, rank, size }, folder) {
  const reducer = await GradientReducer.create(world, model(), { bucketBytes: 1 });
  submitAll(reducer, rank, 1);
  // Rank 0 neither calls the library nor turns its event loop until all others have their averages.
  const allDone = () => world.ranks.slice(1).every((other) => existsSync(`${folder}/${other}`));
  while (rank === 0 && !allDone()) pause(5);
  assertAverages(await reducer.finish(), size, () => [1]);
  writeFileSync(`${folder}/${rank}`, '');
}

export async function blockingOnSomethingElseAdvancesTheCreationThatAPeerWaitsFor({ world, rank }) {
  const creation = GradientReducer.create(world, model());
  if (rank === 1) {
    await creation;
    await world.send(Int8Array.of(7), 0);
  } else if (rank === 0) assert.equal(world.recv(new Int8Array(1), 1).waitSync().source, 1);
  await assertGoodStep(await creation, world);
}

export async function blockingLoopsKeepNothingOfTheirSteps({ world, require }) {
  require('node:v8').setFlagsFromString('--expose-gc');
  const gc = require('node:vm').runInNewContext('gc');
  const parameters = Object.fromEntries(
    Array.from({ length: 10 }, (_, index) => [index, new Float32Array(1)]),
  );
  const reducer = await GradientReducer.create(world, parameters, { bucketBytes: 1 });
  const heapAfter = (steps) => {
    for (let step = 0; step < steps; step++) {
      for (const [name, values] of Object.entries(parameters)) reducer.submit(name, values);
      reducer.finish().waitSync();
    }
    gc();
    return process.memoryUsage().heapUsed;
  };
  const before = heapAfter(300);
  const growth = heapAfter(1000) - before;
  assert(growth < 1_000_000, `the heap grew by ${growth} bytes`);
}
