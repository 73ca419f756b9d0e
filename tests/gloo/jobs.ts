import { expect, onTestFinished } from 'vitest';
import { type MixedOptions, startMixed } from '../harness/torch-ranks.js';

/** A job that ends with its test. */
export async function mixed(layout: string, options?: MixedOptions) {
  const job = await startMixed(layout, options);
  onTestFinished(() => job.close());
  return job;
}

/** Shows that all ranks are in step, with enough calls to use every interface. */
export async function expectSums(job) {
  const sums = await job.both(
    async ({ world, rank }) => {
      const totals = [];
      for (const step of [1, 2, 3]) totals.push((await world.allReduce(Int32Array.of(step * 2 ** rank)))[0]);
      return totals;
    },
    `
    result = []
    for step in (1, 2, 3):
        x = torch.tensor([step * 2**rank], dtype=torch.int32)
        dist.all_reduce(x)
        result.append(x.item())`,
  );
  const all = 2 ** job.ranks.length - 1;
  expect(sums).toEqual(job.ranks.map(() => [all, 2 * all, 3 * all]));
}
