// Cases of checkReplicas, named like those of reducer-cases.js.
import assert from 'node:assert/strict';
import { checkReplicas } from '@allranks/collectives';

const floats = (...bits) => new Float32Array(Uint32Array.from(bits).buffer);
const NAN = 0x7fc00000;

export async function replicasWithEqualBitsPassWhereverTheyLie({ world, rank }) {
  const view = new Int16Array(rank + 4).fill(rank).subarray(rank, rank + 3);
  view.set([5, 6, 7]);
  const entries = Object.entries({ view, nan: floats(NAN + 1), none: new BigInt64Array(0) });
  await checkReplicas(world, Object.fromEntries(rank % 2 ? entries.reverse() : entries));
  await checkReplicas(world, [view, { data: view, shape: [3] }]);
  await checkReplicas(world, []);
}

export async function replicasThatAPeerHoldsDifferentlyAreNamed({ world, rank, size, failure }) {
  // Of two ranks, the first counts as right.
  const odd = size === 2 ? 1 : 0;
  const rest = { 2: 'rank 0', 3: 'ranks 1, 2', 4: 'ranks 1, 2, 3' }[size];
  const [b, w] = [floats(1), floats(0, NAN)];
  const variants = [
    [{ b, w }, { b, w: floats(2 ** 31, NAN) }, `'w' differs on rank ${odd} from what is on ${rest}`],
    [[b, w], [b, floats(0, NAN + 1)], `array 1 differs on rank ${odd} from what is on ${rest}`],
    [{ w }, { w: b }, `'w' is Float32Array(1) on rank ${odd}, but Float32Array(2) on ${rest}`],
    [{ b }, { b: Int32Array.of(1) }, `'b' is Int32Array(1) on rank ${odd}, but Float32Array(1) on ${rest}`],
    [{ b, w }, { b }, `'w' is missing on rank ${odd}, but Float32Array(2) on ${rest}`],
    [[], [b], `array 0 is Float32Array(1) on rank ${odd}, but missing on ${rest}`],
    [
      Array(7).fill(b),
      Array(7).fill(floats(2)),
      `array 4 differs on rank ${odd} from what is on ${rest}; and 2 more`,
    ],
  ];
  for (const [usual, other, words] of variants) {
    const { name, ranks, message } = await failure(checkReplicas(world, rank === odd ? other : usual));
    assert.deepEqual({ name, ranks }, { name: 'DistMismatchError', ranks: [odd] });
    assert(message.endsWith(` ${words}.`), message);
  }
}

export async function replicasThatAPeerGivesWronglyFailOnAll({ world, rank, failure }) {
  assert.throws(() => checkReplicas({}, []), /TypeError.*group must be a ProcessGroup/);
  for (const wrong of [{ w: [1] }, floats(1), new Map(), undefined]) {
    const { name, message } = await failure(checkReplicas(world, rank === 1 ? wrong : { w: floats(1) }));
    assert.equal(name, rank === 1 ? 'TypeError' : 'DistMismatchError');
    assert.match(message, /(^checkReplicas|on rank 1): arrays.* must be a/);
  }
}

export function blockingReplicaChecksSendOnlyHashes({ world, size }) {
  const arrays = Array.from({ length: 200 }, (_, index) => new Float64Array(1000).fill(index));
  const before = world.stats().bytesSent;
  checkReplicas(world, arrays).waitSync();
  const sent = world.stats().bytesSent - before;
  assert(sent < 1000 * size, `it sent ${sent} bytes`);
}
