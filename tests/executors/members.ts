import { expect, type TestContext } from 'vitest';
import { startRanks } from '../harness/ranks.js';
import { Member } from './member.js';

const CALL = { module: new URL('./member.js', import.meta.url), name: 'call' };

/** A member's methods, which now give promises, with `process` for the process that it runs in. */
const remote = (process) =>
  new Proxy(
    { process },
    { get: (own, method) => own[method] ?? ((...args) => process.run(CALL, method, args)) },
  );

/**
 * Connects `size` ranks and opens the first `channels` of them all, from 1. The last `processes` run in processes of
 * their own, and the others in this one. They end with the test.
 */
export async function connectMembers(
  { onTestFinished }: TestContext,
  backend: string,
  { size = 3, processes = 0, heartbeatTimeout = Infinity, channels = 1 } = {},
) {
  const job = await startRanks(processes, { init: false, launcher: false });
  const local = Array.from({ length: size - processes }, () => new Member());
  onTestFinished(async () => {
    await job.close();
    await Promise.all(local.map(({ device }) => device?.close()));
    expect(local.flatMap((member) => member.settledTwice())).toEqual([]);
  });
  const members = [...local, ...job.ranks.map(remote)];
  const addresses = await Promise.all(
    members.map((member, rank) => member.create(backend, rank, size, { heartbeatTimeout })),
  );
  await Promise.all(members.map((member, rank) => member.connect(addresses.map((pairs) => pairs[rank]))));
  for (let id = 1; id <= channels; id++)
    await Promise.all(members.map((member) => member.open(id, [...members.keys()])));
  return members;
}
