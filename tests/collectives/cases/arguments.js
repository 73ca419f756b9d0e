import assert from 'node:assert/strict';
import { premulSum } from '@allranks/collectives';
import { hasMeaning, OPS, TYPES } from './values.js';

const f32 = (length) => new Float32Array(length);

function detached() {
  const array = f32(4);
  structuredClone(array.buffer, { transfer: [array.buffer] });
  return array;
}

function refusals(group) {
  const { size } = group;
  const memory = f32(4 * size + 4);
  const list = (length) => Array.from({ length: size }, () => f32(length));
  const splits = Array(size).fill(1);
  return [
    [TypeError, /must be a typed array/, () => group.allReduce([1, 2])],
    [TypeError, /must be a typed array/, () => group.broadcast(new DataView(new ArrayBuffer(4)))],
    [
      TypeError,
      /must be a typed array/,
      () => group.send({ length: 1, [Symbol.toStringTag]: 'Int8Array' }, 0),
    ],
    [TypeError, /detached/, () => group.allReduce(detached())],
    [TypeError, /detached/, () => group.recv(detached(), 0)],
    [TypeError, /options must be an object/, () => group.allReduce(f32(1), 'max')],
    [TypeError, /options must be an object/, () => group.scan(f32(1), null)],
    [TypeError, /called root/, () => group.broadcast(f32(1), { src: 0 })],
    [TypeError, /op must be one of/, () => group.allReduce(f32(1), { op: 'mean' })],
    [TypeError, /an integer/, () => group.allReduce(new Int32Array(1), { op: premulSum(0.5) })],
    [TypeError, /cannot be read as/, () => group.allReduce(f32(1), { dtype: 'float16' })],
    [TypeError, /dtype must be one of/, () => group.allReduce(f32(1), { dtype: 'toString' })],
    [TypeError, /one element type/, () => group.allGather(new Int32Array(size), f32(1))],
    [TypeError, /AbortSignal/, () => group.barrier({ signal: true })],
    [TypeError, /true or false/, () => group.scan(f32(1), { exclusive: 1 })],
    [TypeError, /structuredClone/, () => group.allGatherObject(() => {})],
    [TypeError, /'any'/, () => group.recv(f32(1), 'all')],
    [TypeError, /needs a flat/, () => group.allToAll(list(1), list(1), { inputSplits: splits })],
    [TypeError, /no option 'local'/, () => group.newGroup([0], { local: true })],
    [RangeError, /must be even/, () => group.allReduce(f32(3), { dtype: 'complex64' })],
    [RangeError, /root must be/, () => group.reduce(f32(1), { root: size })],
    [RangeError, /dst must be/, () => group.send(f32(1), -1)],
    [RangeError, /tag must be/, () => group.sendObject(1, 0, { tag: 2 ** 32 })],
    [RangeError, /timeout must be/, () => group.barrier({ timeout: Number.NaN })],
    [RangeError, /no algorithm 'quick'/, () => group.allReduce(f32(1), { algorithm: 'quick' })],
    [RangeError, /at least one/, () => group.allReduceCoalesced([])],
    [RangeError, /one length/, () => group.allReduce([f32(1), f32(2)])],
    [RangeError, /flat output/, () => group.allGather(f32(size + 1), f32(1))],
    [RangeError, /one entry for each/, () => group.allGather([...list(1), f32(1)], f32(1))],
    [RangeError, /own array/, () => group.reduceScatter(f32(1), list(2))],
    [RangeError, /add up to/, () => group.allToAll(f32(size + 1), f32(size), { outputSplits: splits })],
    [RangeError, /sends itself/, () => group.allToAll(f32(size), f32(2 * size))],
    [RangeError, /overlap/, () => group.allReduceCoalesced([memory.subarray(0, 3), memory.subarray(2)])],
    [RangeError, /overlap/, () => group.allGather(memory.subarray(0, 4 * size), memory.subarray(1, 5))],
    [
      RangeError,
      /overlap/,
      () => group.allToAll(memory.subarray(0, 2 * size), memory.subarray(1, 2 * size + 1)),
    ],
    [RangeError, /values/, () => group.scatterObject([], { root: group.rank })],
    [RangeError, /none twice/, () => group.newGroup([0, 0])],
    [RangeError, /already/, () => group.newGroup([group.rank], { name: group.name })],
    [RangeError, /color/, () => group.split(0.5)],
    [RangeError, /not a member/, () => group.toGroupRank(1000)],
    [
      RangeError,
      /src must be/,
      () =>
        group.batch([
          { op: 'send', data: f32(1), peer: group.rank, tag: 8 },
          { op: 'recv', data: f32(1), peer: size },
        ]),
    ],
  ];
}

export const wrongArguments = {
  async 'a wrong argument throws on its rank alone, and nothing is sent'(group) {
    if (group.rank === group.size - 1) {
      for (const [Class, message, call] of refusals(group))
        assert.throws(call, { name: Class.name, message }, `${call}`);
      for (const [dtype, type] of Object.entries(TYPES)) {
        for (const op of OPS.filter((each) => !hasMeaning(dtype, each))) {
          assert.throws(() => group.allReduce(new type.Class(2), { dtype, op }), {
            name: 'TypeError',
            message: /no meaning/,
          });
        }
      }
      if (group.size > 1)
        assert.throws(() => group.gather(f32(group.size), f32(1)), /null on any rank but the root/);
      await assert.rejects(group.recv(f32(1), 'any', { tag: 8, timeout: 10 }), { name: 'DistTimeoutError' });
    }
    const [highest] = await group.allReduce(Int32Array.of(group.rank), Object.freeze({ op: 'max' }));
    assert.equal(highest, group.size - 1);
  },
};
