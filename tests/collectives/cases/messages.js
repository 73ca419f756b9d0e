import assert from 'node:assert/strict';
import { block, range, same } from './values.js';

const neighbours = ({ rank, size }) => ({ next: (rank + 1) % size, previous: (rank + size - 1) % size });

export const messages = {
  async 'messages of any length go around a ring, in order for each tag'(group) {
    const { next, previous } = neighbours(group);
    const lengths = [0, 300_000, 1, 32_768, 7];
    const tags = [0, 2 ** 32 - 1];
    const message = (from, tag, length) => block(from, length, tag % 7);
    const sends = tags.flatMap((tag) =>
      lengths.map((length) => group.send(message(group.rank, tag, length), next, { tag })),
    );
    for (const tag of tags.toReversed()) {
      for (const length of lengths) {
        const data = new Float32Array(length + 2);
        const work = group.recv(data, previous, { tag });
        assert.deepEqual(await work, { source: previous, byteLength: 4 * length });
        assert.equal(work.sourceRank(), previous);
        same(data.subarray(0, length), message(previous, tag, length), `tag ${tag}`);
      }
    }
    await Promise.all(sends);
  },

  async 'a receive takes from any rank, itself included, or only from those of a list'(group) {
    const { rank, size } = group;
    const sends = [1, 2].map((tag) => group.send(Int32Array.of(7 * rank), 0, { tag }));
    if (rank === 0) {
      const take = async (src, tag) => {
        const data = new Int32Array(1);
        const { source } = await group.recv(data, src, { tag });
        assert.equal(data[0], 7 * source);
        return source;
      };
      assert.deepEqual((await Promise.all(range(size).map(() => take('any', 1)))).sort(), range(size));
      for (const parity of [1, 0]) {
        const some = range(size).filter((each) => each % 2 === parity);
        assert.deepEqual((await Promise.all(some.map(() => take(some, 2)))).sort(), some);
      }
    }
    await Promise.all(sends);
  },

  async 'a batch starts all its sends and receives'(group) {
    const { next, previous } = neighbours(group);
    const [left, right] = [new Float32Array(100_000), new Float32Array(3)];
    const works = group.batch([
      { op: 'send', data: block(group.rank, 100_000), peer: next },
      { op: 'send', data: block(group.rank, 3), peer: previous, tag: 1 },
      { op: 'recv', data: right, peer: 'any', tag: 1 },
      { op: 'recv', data: left, peer: previous },
    ]);
    assert.deepEqual(
      (await Promise.all(works)).map((result) => result?.source),
      [undefined, undefined, next, previous],
    );
    same(left, block(previous, 100_000));
    same(right, block(next, 3));
  },

  async 'a receive that times out or is aborted fails alone'(group) {
    const { next } = neighbours(group);
    const data = new Int8Array(1);
    const ranks = [group.ranks[next]];
    await assert.rejects(group.recv(data, next, { tag: 9, timeout: 20 }), {
      name: 'DistTimeoutError',
      ranks,
    });
    const controller = new AbortController();
    const { signal } = controller;
    const works = [
      ...range(12).map(() => group.recv(data, next, { tag: 9, signal })),
      group.recvObject(next, { signal }),
    ];
    const reason = new Error('enough');
    controller.abort(reason);
    works.push(group.send(data, next, { signal }), group.sendObject(1, next, { signal }));
    await Promise.all(works.map((work) => assert.rejects(work, (error) => error === reason)));
    await group.barrier();
  },

  async 'a wait that times out leaves its operation running'(group) {
    const work = group.recv(new Int8Array(4), group.rank, { tag: 3 });
    await assert.rejects(work.wait(10), { name: 'DistTimeoutError', code: 'ERR_DIST_WAIT_TIMEOUT' });
    assert.deepEqual([work.isCompleted(), work.isSuccess(), work.exception()], [false, false, undefined]);
    assert.throws(() => work.result(), { code: 'ERR_DIST_PENDING' });
    const waiting = work.wait(60_000);
    const sent = group.send(new Int8Array(2), group.rank, { tag: 3 });
    assert.deepEqual(await waiting, { source: group.rank, byteLength: 2 });
    assert.deepEqual([work.isCompleted(), work.isSuccess(), work.result()], [true, true, await work]);
    assert.equal(await sent.finally(() => {}), undefined);
    assert.throws(() => sent.sourceRank(), TypeError);
  },

  async 'a result that has lost its resizable array is an error'(group) {
    const buffer = new ArrayBuffer(1 << 20, { maxByteLength: 1 << 20 });
    const work = group.recv(new Uint8Array(buffer), group.rank, { tag: 4 });
    buffer.resize(0);
    const lost = assert.rejects(work, { code: 'ERR_DIST_ARRAY_LOST' });
    await Promise.all([lost, group.send(new Uint8Array(1 << 20), group.rank, { tag: 4 })]);
  },
};

const sample = (rank, length = 3) => ({
  rank: BigInt(rank),
  when: new Date(rank),
  table: new Map([[`ü${rank}`, new Set([undefined, Number.NaN, -0])]]),
  weights: block(rank, length).slice(),
});

export const objects = {
  async 'object collectives carry structured values of any size'(group) {
    const { rank, size } = group;
    const root = size - 1;
    const all = range(size).map((from) => sample(from, from % 2 ? 100_000 : from));
    assert.deepEqual(
      await group.broadcastObject(rank === root ? sample(9, 300_000) : null, { root }),
      sample(9, 300_000),
    );
    assert.equal(await group.broadcastObject(), undefined);
    assert.deepEqual(await group.allGatherObject(all[rank]), all);
    assert.deepEqual(await group.gatherObject(all[rank], { root }), rank === root ? all : null);
    assert.deepEqual(await group.scatterObject(rank === root ? all : null, { root }), all[rank]);
  },

  async 'object collectives keep their place, whether or not a rank waits for each'(group) {
    const { rank, size } = group;
    const calls = range(12).flatMap((turn) => [
      [
        () => group.broadcastObject('x'.repeat(turn * 9000 + rank), { root: turn % size }),
        'x'.repeat(turn * 9000 + (turn % size)),
      ],
      [() => group.allReduce(Int32Array.of(turn)), Int32Array.of(turn * size)],
      [() => group.allGatherObject([turn, rank]), range(size).map((from) => [turn, from])],
    ]);
    const works = [];
    for (const [call] of calls) {
      works.push(call());
      if (rank % 2 === 1) await works.at(-1);
    }
    assert.deepEqual(
      await Promise.all(works),
      calls.map(([, expected]) => expected),
    );
  },

  async 'a long line of object calls can be awaited from its end'(group, full) {
    const turns = range(full && group.size === 2 ? 12_000 : 50);
    const works = turns.map((turn) => group.broadcastObject(turn));
    await group.barrier();
    await works.at(-1);
    assert.deepEqual(await Promise.all(works), turns);
  },

  async 'objects arrive in the order of the calls, beside plain messages of the same tag'(group) {
    const { next, previous } = neighbours(group);
    const lengths = [200_000, 0, 50_000, 1];
    const receives = lengths.map((_, index) => group.recvObject(index % 2 ? 'any' : previous, { tag: 5 }));
    const sends = [
      group.send(Int32Array.of(42), next, { tag: 5 }),
      ...lengths.map((length) => group.sendObject(sample(group.rank, length), next, { tag: 5 })),
    ];
    const expected = lengths.map((length) => ({ source: previous, value: sample(previous, length) }));
    assert.deepEqual(await Promise.all(receives), expected);
    const plain = new Int32Array(1);
    await Promise.all([group.recv(plain, previous, { tag: 5 }), ...sends]);
    assert.equal(plain[0], 42);
  },

  async 'waitSync blocks on native transports, and advances the object calls that peers wait for'(group) {
    const { rank, size } = group;
    if (['net', 'unix', 'local'].includes(group.backend)) {
      const work = group.barrier();
      assert.throws(() => work.waitSync(), { code: 'ERR_DIST_UNSUPPORTED' });
      return void (await work);
    }
    const early = group.allGatherObject(rank);
    if (rank === size - 1) await early;
    assert.equal(group.allReduce(Int32Array.of(2)).waitSync()[0], 2 * size);
    assert.equal(group.broadcastObject(`from ${rank}`).waitSync(), 'from 0');
    assert.deepEqual(early.waitSync(), range(size));

    const polled = group.barrier();
    while (!polled.isCompleted()) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    const lonely = group.recv(new Int8Array(1), rank, { tag: 6, timeout: 300 });
    assert.throws(() => lonely.waitSync(0), { name: 'DistTimeoutError' });
    assert.throws(() => lonely.waitSync(), { code: 'ERR_DIST_TIMEOUT' });
  },
};
