import { describe, expect, test } from 'vitest';
import { lacksTorch } from '../harness/prerequisites.js';
import { expectSums, mixed } from './jobs.js';
import { expectSubgroups } from './subgroups.js';

describe.skipIf(lacksTorch())('subgroups with torch', () => {
  test.each([
    ['NTTN', {}],
    ['TNTN', { TORCH_GLOO_LAZY_INIT: '1' }],
    ['NTNT', { TORCH_DIST_INIT_BARRIER: '1' }],
    ['TTNN', { GLOO_SOCKET_IFNAME: 'lo,lo,lo' }],
  ])('are counted or hashed as torch does, on %s with %o', async (layout, env) => {
    const job = await mixed(layout, { env });
    await expectSubgroups(job);
    await expectSums(job);
  });

  test('a Node rank needs no word that torch is lazy', async () => {
    await expectSubgroups(
      await mixed('NTTN', { env: (rank) => (rank % 3 ? { TORCH_GLOO_LAZY_INIT: '1' } : {}) }),
    );
  });

  test('meshes have the groups of torch, and leave the count of groups right', async () => {
    const job = await mixed('TNTNTN');
    const results = await job.both(
      async ({ allranks, world, rank }) => {
        const meshes = [
          await allranks.initDeviceMesh([2, 3]),
          await allranks.initDeviceMesh([1, 6]),
          await allranks.DeviceMesh.fromRanks([
            [5, 0],
            [2, 1],
          ]),
          await allranks.initDeviceMesh([3, 1, 2]),
        ];
        const found = [];
        for (const mesh of meshes.filter((each) => each.getCoordinate())) {
          for (const [dim, group] of mesh.getAllGroups().entries()) {
            const members = await group.allGather(new Int32Array(group.size), Int32Array.of(rank));
            found.push([mesh.getCoordinate(), mesh.getLocalRank(dim), [...members]]);
          }
        }
        await meshes[1].close();
        await (await world.newGroup([0, 1]))?.barrier();
        return found;
      },
      `
      from torch.distributed.device_mesh import DeviceMesh, init_device_mesh
      meshes = [init_device_mesh("cpu", (2, 3)), init_device_mesh("cpu", (1, 6)), DeviceMesh("cpu", [[5, 0], [2, 1]]), init_device_mesh("cpu", (3, 1, 2))]
      result = []
      for mesh in (each for each in meshes if each.get_coordinate()):
          for dim, group in enumerate(mesh.get_all_groups()):
              members = torch.zeros(group.size(), dtype=torch.int32)
              dist.all_gather_into_tensor(members, torch.tensor([rank], dtype=torch.int32), group=group)
              result.append([mesh.get_coordinate(), mesh.get_local_rank(dim), members.tolist()])
      pair = dist.new_group([0, 1])
      if rank < 2: dist.barrier(pair)`,
    );
    const each =
      (coordinate, ...lines) =>
      (rank) =>
        lines.map((line) => [coordinate, line.indexOf(rank), line]);
    const expected = (rank, ...meshes) => meshes.flatMap((mesh) => mesh(rank));
    const all = [0, 1, 2, 3, 4, 5];
    expect(results[5]).toEqual(
      expected(
        5,
        each([1, 2], [2, 5], [3, 4, 5]),
        each([0, 5], [5], all),
        each([0, 0], [2, 5], [0, 5]),
        each([2, 0, 1], [1, 3, 5], [5], [4, 5]),
      ),
    );
    expect(results[4]).toEqual(
      expected(
        4,
        each([1, 1], [1, 4], [3, 4, 5]),
        each([0, 4], [4], all),
        each([2, 0, 0], [0, 2, 4], [4], [4, 5]),
      ),
    );
    await expectSums(job);
  });

  test('a subgroup makes further ones only with localSync', async () => {
    const job = await mixed('NTN');
    const [[refusal, size]] = await job.both(async ({ world, failure }) => {
      const pair = await world.newGroup([0, 2]);
      return [await failure(pair.newGroup([0])), (await pair.newGroup([0, 1], { localSync: true })).size];
    }, 'dist.new_group([0, 2])');
    expect(refusal).toMatchObject({
      code: 'ERR_DIST_UNSUPPORTED',
      message: expect.stringContaining('localSync'),
    });
    expect(size).toBe(2);
  });

  test('a member that does not come is named, and one that has died at once', async () => {
    const job = await mixed('NTT');
    const attempt = (timeout) =>
      job.ranks[0].run(
        ({ world, failure }, timeout) => failure(world.newGroup([0, 2], { timeout })),
        timeout,
      );
    expect(await attempt(200)).toMatchObject({
      code: 'ERR_DIST_TIMEOUT',
      ranks: [2],
      message: expect.stringContaining('default_pg/0//1//cpu//0/1'),
    });
    await job.ranks[2].kill();
    expect(await attempt(90_000)).toMatchObject({ code: 'ERR_DIST_PEER_DIED', ranks: [2] });
  });
});
