import { expect } from 'vitest';

/** Makes subgroups of both kinds in a job of four, and shows that each works. */
export async function expectSubgroups(job) {
  const sums = await job.both(
    async ({ world, rank }) => {
      const found = [];
      const use = async (ranks, options) => {
        const group = await world.newGroup(ranks, options);
        const first = group && (await group.broadcast(Int32Array.of(rank)))[0];
        found.push(group && [first, (await group.allReduce(Int32Array.of(2 ** rank)))[0]]);
        return group;
      };
      const all = await use([0, 1, 2, 3]);
      await use([2, 1], { localSync: true });
      await use([3, 0], { localSync: true });
      await all.barrier();
      await all.close();
      await use([0, 1], { localSync: true });
      await use([2, 3], { localSync: true });
      await use([0, 2]);
      await use([3, 1, 0], { sortRanks: false });
      await use([1]);
      return found;
    },
    `
    result = []
    def use(ranks, **options):
        group = dist.new_group(ranks, **options)
        if rank not in ranks: return result.append(None)
        first, total = torch.tensor([rank], dtype=torch.int32), torch.tensor([2**rank], dtype=torch.int32)
        dist.broadcast(first, group=group, group_src=0)
        dist.all_reduce(total, group=group)
        result.append([first.item(), total.item()])
        return group
    everyone = use([0, 1, 2, 3])
    use([2, 1], use_local_synchronization=True)
    use([3, 0], use_local_synchronization=True)
    dist.barrier(everyone)
    dist.destroy_process_group(everyone)
    use([0, 1], use_local_synchronization=True)
    use([2, 3], use_local_synchronization=True)
    use([0, 2])
    use([3, 1, 0], sort_ranks=False)
    use([1])`,
  );
  const groups = [[0, 1, 2, 3], [1, 2], [0, 3], [0, 1], [2, 3], [0, 2], [3, 1, 0], [1]];
  const outcome = (ranks) => [ranks[0], ranks.reduce((sum, rank) => sum + 2 ** rank, 0)];
  expect(sums).toEqual(
    [0, 1, 2, 3].map((rank) => groups.map((ranks) => (ranks.includes(rank) ? outcome(ranks) : null))),
  );
}
