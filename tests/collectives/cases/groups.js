import assert from 'node:assert/strict';
import { DeviceMesh, getGroup, initDeviceMesh, isInitialized } from '@allranks/collectives';
import { block, concat, hash, range, same, sumOfBlocks } from './values.js';

/** The global ranks of a group's members, as they say themselves. */
async function rollCall(group) {
  const own = Int32Array.of(group.toGlobalRank(group.rank));
  return [...(await group.allGather(new Int32Array(group.size), own))];
}

/** Operations that each start at once and check their own result. `seeds` tell the members' inputs apart. */
const MIXED = [
  async (group, seeds, length) =>
    same(await group.allReduce(block(seeds[group.rank], length)), sumOfBlocks(seeds, length)),
  async (group, seeds, length, root) =>
    same(await group.broadcast(block(seeds[group.rank], length), { root }), block(seeds[root], length)),
  async (group, seeds, length) =>
    same(
      await group.allGather(new Float32Array(length * group.size), block(seeds[group.rank], length)),
      concat(seeds.map((seed) => block(seed, length))),
    ),
  async (group, seeds, length) =>
    same(
      await group.reduceScatter(new Float32Array(length), block(seeds[group.rank], length * group.size)),
      sumOfBlocks(seeds, length, group.rank * length),
    ),
  async (group, seeds, length) =>
    same(
      await group.allToAll(
        new Float32Array(length * group.size),
        block(seeds[group.rank], length * group.size),
      ),
      concat(seeds.map((seed) => block(seed, length, group.rank * length))),
    ),
  async (group, seeds, length) =>
    same(
      await group.scan(block(seeds[group.rank], length)),
      sumOfBlocks(seeds.slice(0, group.rank + 1), length),
    ),
  async (group, seeds) => assert.deepEqual(await group.allGatherObject(seeds[group.rank]), seeds),
  async (group, seeds, length, step) => {
    const [data, from] = [new Float32Array(length), (group.rank + group.size - step) % group.size];
    await Promise.all([
      group.send(block(seeds[group.rank], length), (group.rank + step) % group.size),
      group.recv(data, from),
    ]);
    same(data, block(seeds[from], length));
  },
  (group) => group.barrier(),
];

// These need a world of at least four ranks.
export const groups = {
  async '1,000 mixed operations in flight over three overlapping groups are all right'(world) {
    const members = [
      [0, 1, 2],
      [1, 2, 3],
      [0, 2, 3],
    ];
    const three = await Promise.all(members.map((ranks) => world.newGroup(ranks)));
    // Each rank starts the groups' operations in another order: only the order within a group counts.
    const turns = range(1000).sort((a, b) => ((a + world.rank) % 3) - ((b + world.rank) % 3));
    const checks = turns.map((turn) => {
      const group = three[turn % 3];
      const length = turn % 50 === 0 ? 40_000 : hash(turn, 1) % 200;
      const seeds = members[turn % 3].map((rank) => 16 * turn + rank);
      return group && MIXED[(hash(turn, 2) >>> 8) % MIXED.length](group, seeds, length, hash(turn, 3) % 3);
    });
    await Promise.all(checks);
    await Promise.all(three.map((group) => group?.close()));
  },

  async 'newGroup sorts its ranks unless told not to, and translates them'(world) {
    const [sorted, kept] = await Promise.all([
      world.newGroup([3, 0, 2], { name: 'sorted' }),
      world.newGroup([3, 0, 2], { sortRanks: false }),
    ]);
    if (![0, 2, 3].includes(world.rank))
      return assert.deepEqual([sorted, kept, isInitialized('sorted')], [null, null, false]);
    assert.deepEqual(
      [sorted.ranks, await rollCall(sorted)],
      [
        [0, 2, 3],
        [0, 2, 3],
      ],
    );
    assert.deepEqual(
      [kept.ranks, await rollCall(kept)],
      [
        [3, 0, 2],
        [3, 0, 2],
      ],
    );
    assert.deepEqual(
      [kept.toGroupRank(world.rank), kept.toGlobalRank(0), kept.backend],
      [kept.rank, 3, world.backend],
    );
    assert.equal(getGroup('sorted'), sorted);

    const inner = await kept.newGroup([0, 2]);
    if (inner) assert.deepEqual(await rollCall(inner), [3, 2]);
    await Promise.all([sorted.close(), kept.close()]);
    assert.equal(isInitialized('sorted'), false);
    await assert.rejects(sorted.barrier(), { code: 'ERR_DIST_CLOSED' });
    await inner?.barrier();
    await inner?.close();
  },

  async 'with localSync only the members call, as often as they like'(world) {
    for (const ranks of [[1, 2], [0, 1], [1, 2], [2]]) {
      if (!ranks.includes(world.rank)) continue;
      const group = await world.newGroup(ranks, { localSync: true });
      assert.deepEqual(await rollCall(group), ranks);
      await group.close();
    }
    const everyone = await world.newGroup(range(world.size));
    assert.deepEqual(await rollCall(everyone), range(world.size));
    await everyone.close();
  },

  async 'split orders by key and then by rank, and keeps its place among other calls'(world) {
    const { rank, size } = world;
    const [reversed, [count], rest] = await Promise.all([
      world.split(rank % 2, -rank),
      world.allReduce(Int32Array.of(1)),
      world.split(rank === 1 ? null : -5),
    ]);
    assert.equal(count, size);
    assert.deepEqual(
      await rollCall(reversed),
      range(size)
        .filter((each) => each % 2 === rank % 2)
        .reverse(),
    );
    assert.deepEqual(rest && (await rollCall(rest)), rank === 1 ? null : range(size).toSpliced(1, 1));
    await Promise.all([reversed.close(), rest?.close()]);
  },

  async 'close finishes pending work, and refuses more'(world) {
    const group = await world.split(0);
    const works = [group.allReduce(block(world.rank, 200_000)), group.allGatherObject(world.rank)];
    const closing = group.close();
    for (const late of [
      group.barrier(),
      group.send(block(0, 1), 0),
      group.broadcastObject(1),
      group.split(0),
    ]) {
      await assert.rejects(late, { code: 'ERR_DIST_CLOSED' });
    }
    await closing;
    same(works[0].result(), sumOfBlocks(range(world.size), 200_000));
    assert.deepEqual(works[1].result(), range(world.size));
  },

  async 'a mesh has a group along each dimension, and sub-meshes'(world) {
    const four = await world.newGroup([0, 1, 2, 3]);
    if (!four) return;
    const [row, column] = [world.rank >> 1, world.rank & 1];
    const mesh = await initDeviceMesh([2, 1, 2], { names: ['data', 'stage', 'tensor'], group: four });
    assert.deepEqual(
      [mesh.getCoordinate(), mesh.size(), mesh.size('stage'), mesh.getLocalRank(2)],
      [[row, 0, column], 4, 1, column],
    );
    const lines = [[column, column + 2], [world.rank], [2 * row, 2 * row + 1]];
    assert.deepEqual(await Promise.all(mesh.getAllGroups().map(rollCall)), lines);
    const turned = mesh.subMesh('tensor', 'data');
    assert.deepEqual(
      [turned.shape, turned.ranks, turned.getCoordinate()],
      [
        [2, 2],
        [0, 2, 1, 3],
        [column, row],
      ],
    );
    assert.equal(turned.subMesh('data').getGroup(), mesh.getGroup('data'));
    assert.throws(() => mesh.getGroup('model'), /'data' or 'stage'/);

    const again = DeviceMesh.fromGroups(turned.getAllGroups(), {
      ranks: [
        [0, 2],
        [1, 3],
      ],
    });
    assert.deepEqual(again.getCoordinate(), [column, row]);
    assert.throws(
      () =>
        DeviceMesh.fromGroups(turned.getAllGroups(), {
          ranks: [
            [0, 1],
            [2, 3],
          ],
        }),
      RangeError,
    );
    await mesh.close();

    const partial = await DeviceMesh.fromRanks([[3, 1, 0]], { group: four });
    if (world.rank === 2) assert.equal(partial.getCoordinate(), null);
    else assert.deepEqual(await rollCall(partial.getGroup(1)), [3, 1, 0]);
    await partial.close();
    await assert.rejects(initDeviceMesh([3], { group: four }), RangeError);
    await assert.rejects(DeviceMesh.fromRanks([[0, 1], [2]], { group: four }), /form a box/);
    const shape = world.rank === 3 ? [1, 4] : [2, 2];
    await assert.rejects(initDeviceMesh(shape, { group: four }), {
      name: 'DistMismatchError',
      ranks: [0, 3],
    });
    await four.close();
  },
};
