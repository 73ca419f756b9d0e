import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';

/** A task: has each member say its global rank, and gives what all said. */
export async function describeWorld({ world }) {
  const heard = await world.allGather(new Int32Array(world.size), Int32Array.of(world.ranks[world.rank]));
  return { ranks: world.ranks, heard: [...heard] };
}

export async function joinLate(context, options) {
  context.world = await context.allranks.init({ timeout: 90_000, late: true, ...options });
  return context.world.ranks[context.world.rank];
}

export const failToJoin = ({ allranks, failure }, options) =>
  failure(allranks.init({ timeout: 90_000, late: true, ...options }));

export async function growWorld(context, options) {
  context.world = await context.world.grow(options);
  return context.world.ranks;
}

export async function shrinkWorld(context) {
  context.world = await context.world.shrink();
}

export const all = (processes, task, ...args) =>
  Promise.all(processes.map((each) => each.run(task, ...args)));

/** Expects that these processes are a working group of these global ranks. */
export async function expectWorld(processes, ranks) {
  expect(await all(processes, describeWorld)).toEqual(processes.map(() => ({ ranks, heard: ranks })));
}

/** Starts a process, and has the members admit it. */
export async function admit(job, members, init = {}, options = {}) {
  const newcomer = job.add(options);
  await Promise.all([newcomer.run(joinLate, init), all(members, growWorld, { minSize: members.length + 1 })]);
  return newcomer;
}

export const keysOf = async (job, pattern) => (await job.store.listKeys()).filter((key) => pattern.test(key));

/** Waits until this many newcomers are in the queue of the launcher's store. */
export async function untilWaiting(job, count) {
  for (; ; await sleep(10)) {
    const [queue] = await keysOf(job, /late\/queue$/);
    if (queue && String(await job.store.get(queue)).match(/\S+/g)?.length === count) return;
  }
}

/** Has the members call `grow` until the group has grown or a promise has settled, and gives its result. */
export async function growUntil(members, promise) {
  let settled = false;
  const end = promise.finally(() => (settled = true));
  while (!settled && (await all(members, growWorld))[0].length === members.length) await sleep(5);
  return end;
}

export async function killAll(...processes) {
  for (const each of processes) each.kill();
  await Promise.all(processes.map((each) => each.exited));
}
