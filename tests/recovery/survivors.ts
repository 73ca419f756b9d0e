import { expect, onTestFinished } from 'vitest';
import { startRanks } from '../harness/ranks.js';

/** Starts ranks for one test. A concurrent one must give its context. */
export async function startJob(size, options, context = { onTestFinished }) {
  const job = await startRanks(size, options);
  context.onTestFinished(() => job.close());
  return job;
}

export const pick = (job, ranks) => ranks.map((rank) => job.ranks[rank]);

export const runOn = (job, ranks, task, ...args) =>
  Promise.all(pick(job, ranks).map((rank) => rank.run(task, ...args)));

export async function kill(job, ...ranks) {
  for (const rank of pick(job, ranks)) rank.kill();
  await Promise.all(pick(job, ranks).map((rank) => rank.exited));
}

/** A task: shrinks the world, and has each member say its global rank over the new one. */
export async function shrinkWorld(context, options) {
  context.world = await context.world.shrink(options);
  const { world, rank } = context;
  const heard = await world.allGather(new Int32Array(world.size), Int32Array.of(rank));
  await world.barrier();
  return { rank: world.rank, ranks: world.ranks, heard: [...heard] };
}

/** A task: gives the error of a shrink that must fail. */
export const failToShrink = ({ world, failure }, options) => failure(world.shrink(options));

export const groupOf = (ranks) => ranks.map((_, rank) => ({ rank, ranks, heard: ranks }));

/** Expects that these ranks shrink to a working group of exactly themselves. */
export async function expectToGoOn(job, ranks, options = undefined) {
  expect(await runOn(job, ranks, shrinkWorld, options)).toEqual(groupOf(ranks));
}
