import assert from 'node:assert/strict';
import { premulSum } from '@allranks/collectives';
import { Form, NAMES, roomFor } from './forms.js';
import { block, range, same, sumOfBlocks } from './values.js';

/** Two that are copied, one that is lent, and two that only an inline run lends. None is the longest of its class. */
const lengthsFor = ({ size }) => [37, 4201, 33_001, 9001, 16_401].slice(0, size <= 2 ? 5 : size <= 4 ? 3 : 1);

function canBlock(group) {
  try {
    return group.allocate(Int8Array, 0).waitSync().length === 0;
  } catch (error) {
    assert.equal(error.code, 'ERR_DIST_UNSUPPORTED');
    return false;
  }
}

export const prepared = {
  async 'every collective runs prepared and on allocated arrays, whatever the other ranks do'(group) {
    const { rank } = group;
    const blocks = canBlock(group);
    for (const [place, length] of lengthsFor(group).entries()) {
      const allocated = await group.allocate(Float32Array, roomFor(group, length) + rank);
      const ordinary = new Float32Array(allocated.length);
      for (const [index, name] of NAMES.entries()) {
        // In every third, all ranks use allocated arrays.
        const memory = (index + place) % 3 === rank % 2 ? ordinary : allocated;
        const form = new Form(group, name, length, memory, { lists: (rank + place) % 3 === 0 });
        const { run, runSync } = group.prepare(name, ...form.args);
        const ways = [run, blocks ? runSync : run, undefined];
        for (const round of range(2)) {
          assert.equal(await form.play(round, ways[(rank + round + index) % 3]), form.args[0]);
        }
      }
    }
  },

  async 'lists, options and barriers are prepared as they were when given'(group) {
    const { rank, size } = group;
    const memory = await group.allocate(Float32Array, 9000);
    const parts = [memory.subarray(0, 4500), memory.subarray(4500)];
    const [list, options, scanned] = [[...parts], { op: premulSum(2) }, new Float32Array(5)];
    const calls = [
      group.prepare('allReduceCoalesced', list, options),
      group.prepare('scan', scanned, { exclusive: true }),
      group.prepare('barrier'),
    ];
    const several = group.prepare('allReduce', parts);
    list.pop();
    options.op = 'max';
    for (const round of range(2)) {
      const seeds = range(size).map((each) => 16 * round + each);
      memory.set(block(seeds[rank], 9000));
      scanned.set(memory.subarray(0, 5));
      await Promise.all(calls.map((call) => call.run()));
      const twice = sumOfBlocks([...seeds, ...seeds], 9000);
      same(memory, twice, 'coalesced');
      if (rank > 0) same(scanned, sumOfBlocks(seeds.slice(0, rank), 5), 'exclusive scan');

      for (const [at, part] of parts.entries()) part.set(block(2 * rank + at, 4500, round));
      await several.run();
      for (const part of parts) same(part, sumOfBlocks(range(2 * size), 4500, round), 'several');
    }
  },

  async 'a call that a loop has repeated still heeds its options, and what becomes of its array'(group) {
    if (group.size > 3) return;
    const { rank, size } = group;
    const resizable = new ArrayBuffer(8, { maxByteLength: 16 });
    const [data, tracking] = [new Int32Array(2), new Int32Array(resizable)];
    const options = { op: 'sum' };
    const check = async (array, round, expected) => {
      for (const index of array.keys()) array[index] = round + 7 * index + rank;
      assert.equal(await group.allReduce(array, options), array);
      const wanted = range(array.length).map((index) => expected(round + 7 * index));
      assert.deepEqual([...array], wanted);
    };
    const sum = (first) => size * first + (size * (size - 1)) / 2;
    for (const round of range(150)) for (const array of [data, tracking]) await check(array, round, sum);

    resizable.resize(16);
    await check(tracking, 1, sum);
    options.op = 'max';
    await check(data, 2, (first) => first + size - 1);
    assert.deepEqual([...(await group.allReduce(data.fill(1)))], [size, size]);
    assert.deepEqual([...(await group.broadcast(data.fill(rank + 1), { op: 'sum' }))], [1, 1]);
    assert.throws(() => group.allReduce(data, { op: 'sum', src: 0 }), /no option 'src'/);
    structuredClone(data.buffer, { transfer: [data.buffer] });
    assert.throws(() => group.allReduce(data, { op: 'sum' }), /data has no memory/);
  },

  async 'lengths of one class follow each other, flat on some ranks and as lists on others'(group) {
    const memory = await group.allocate(Float32Array, roomFor(group, 4353));
    // 65 to 68 are a class, and 4097 to 4352.
    const lengths = group.size <= 4 ? [66, 68, 65, 69, 4352, 4097] : [66, 65];
    for (const name of NAMES) {
      for (const [round, length] of lengths.entries()) {
        const lists = round > 1 && group.rank % 2 === round % 2;
        await new Form(group, name, length, memory, { lists }).play(round);
      }
    }
  },

  async 'allocate gives zeroed arrays of every type, and of any length on each rank'(group) {
    for (const [index, Type] of [Uint8Array, Int16Array, Float64Array, BigInt64Array].entries()) {
      const length = [0, 1, 20_001, 4096][(index + group.rank) % 4];
      const array = await group.allocate(Type, length);
      assert.deepEqual([array, array.buffer.byteLength], [new Type(length), array.byteLength]);
    }
  },

  async 'allocated arrays are sent and received'(group) {
    const { rank, size } = group;
    const [to, from] = [(rank + 1) % size, (rank + size - 1) % size];
    const memory = await group.allocate(Float32Array, 300_000);
    // The first does not wait for its receive, and the last is read in two slices.
    for (const length of [5000, 140_001]) {
      const [out, into] = [memory.subarray(1, 1 + length), memory.subarray(150_000, 150_000 + length)];
      out.set(block(rank, length));
      const sent = group.send(out, to);
      if (length === 5000) await sent;
      await Promise.all([sent, group.recv(into, from)]);
      same(into, block(from, length), `a message of ${length}`);
    }
  },

  async 'wrong arguments of allocate and prepare throw, and so does a run on an array that is gone'(group) {
    const data = new Float32Array(4);
    const resizable = new ArrayBuffer(16, { maxByteLength: 32 });
    const [fixed, tracking] = [new Int32Array(resizable, 0, 4), new Int32Array(resizable)];
    const [moved, cut, shrunk] = [data, fixed, tracking].map((array) => group.prepare('allReduce', array));
    structuredClone(data.buffer, { transfer: [data.buffer] });
    resizable.resize(8);
    for (const [Class, message, call] of [
      [TypeError, /class of typed arrays/, () => group.allocate('float32', 1)],
      [TypeError, /class of typed arrays/, () => group.allocate(DataView, 1)],
      [TypeError, /length must be/, () => group.allocate(Int8Array, '1')],
      [RangeError, /length must be/, () => group.allocate(Int8Array, -1)],
      [RangeError, /length must be/, () => group.allocate(Int8Array, 1.5)],
      [RangeError, /length|allocation/, () => group.allocate(Float64Array, 2 ** 52)],
      [TypeError, /one of allReduce/, () => group.prepare('send', new Int8Array(1), 0)],
      [TypeError, /one of allReduce/, () => group.prepare('toString')],
      [TypeError, /must be a typed array/, () => group.prepare('allReduce')],
      [TypeError, /options must be an object/, () => group.prepare('scan', new Int8Array(1), null)],
      [TypeError, /op must be one of/, () => group.prepare('reduce', new Int8Array(1), { op: 'mean' })],
      [TypeError, /detached/, () => group.prepare('broadcast', data)],
      [RangeError, /flat output/, () => group.prepare('allGather', new Int8Array(99), new Int8Array(20))],
      [TypeError, /detached/, moved.run],
      [TypeError, /prepared array/, cut.run],
      [RangeError, /had 4 elements.* has 2/, shrunk.run],
    ]) {
      assert.throws(call, { name: Class.name, message });
    }
    // Only one rank tries, so the next call would not match if anything had been sent.
    if (group.rank === 0 && canBlock(group)) assert.throws(moved.runSync, /detached/);
    if (group.rank === 0 && !canBlock(group))
      assert.throws(group.prepare('barrier').runSync, { code: 'ERR_DIST_UNSUPPORTED' });

    resizable.resize(16);
    tracking.set(range(4).map((index) => index + group.rank));
    const sums = range(4).map((index) => group.size * index + (group.size * (group.size - 1)) / 2);
    assert.deepEqual([...(await shrunk.run())], sums);
  },
};
