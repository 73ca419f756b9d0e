// One rank of a round. It works, shrinks when it must, admits newcomers, and tells the round what it sees.
import assert from 'node:assert/strict';
import { subscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { DistError, init } from '../../packages/collectives/dist/index.js';
import { cancelCollective } from './cancellation.mjs';
import { lightFuse } from './fuse.mjs';
import { exchangeMessages } from './messages.mjs';
import { finishAll, startOperations } from './operations.mjs';
import { createRandom } from './random.mjs';

const STEPS_AFTER_THE_LAST_FAULT = 3;
const { rank, plan } = JSON.parse(process.argv[2]);
const { size, backend, connect, heartbeatTimeout, transports } = plan;

const tell = (event, facts) => new Promise((resolve) => process.send({ event, ...facts }, resolve));
const factsOf = ({ code, ranks, message }) => ({ code, ranks, message });
const descriptors = () => (existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').length : 0);

const isLate = rank >= size;
/** The global ranks that are left in the end, once no more faults will come. */
let last;
/** Whether this call of `grow` has got beyond finding that nobody waits. */
let admitting = isLate;
let growing = false;
const blow = () => {
  process.send({ event: 'blown' });
  process.kill(process.pid, 'SIGKILL');
};
process.on('message', (order) => {
  last ??= order.last;
  if (order.moment !== undefined) lightFuse(order.moment, { counts: () => admitting, blow });
});
if (plan.arrivals > 0) {
  subscribe('allranks:operation', ({ name }) => {
    admitting ||= name === 'allGatherObject' && growing;
  });
}
process.on('disconnect', () => process.exit(1));
process.channel.unref();

function runOperations(group, random, key, membersStay) {
  const calls = startOperations(group, random);
  if (plan.givesUp.includes('messages') && random.chance(0.4))
    calls.push(...exchangeMessages(group, random, { key, tell, membersStay }));
  return finishAll(calls);
}

async function inSubgroup(group, random, key) {
  const everyone = [...group.ranks.keys()];
  const colours = everyone.map(() => random.below(2));
  const chosen = random.shuffle(everyone).slice(random.below(group.size));
  const subgroup = await (random.chance(0.5)
    ? group.split(colours[group.rank], -group.rank)
    : group.newGroup(chosen, { sortRanks: false }));
  if (!subgroup) return;
  const own = createRandom(key, subgroup.ranks);
  const cancels = plan.givesUp.includes('collectives') && subgroup.size > 1 && own.chance(0.8);
  try {
    await (cancels ? cancelCollective(subgroup, own, tell) : runOperations(subgroup, own, key, false));
  } catch (error) {
    subgroup.abort(error);
    throw error;
  } finally {
    await subgroup.close();
  }
}

// Only a subgroup can be given up without a shrink.
const subgroupShare = plan.givesUp.includes('collectives') ? 0.5 : 0.25;
let steps = 0;
async function grow(group) {
  growing = true;
  try {
    return await group.grow();
  } finally {
    growing = admitting = false;
  }
}

let epoch = 0;
/** Gives the group that it has grown to, or nothing once all members know that they are the last ones. */
async function work(group) {
  // A newcomer does not know how many groups there have been.
  if (plan.arrivals > 0) [epoch] = await group.allReduce(Int32Array.of(epoch), { op: 'max' });
  for (let step = 0, quiet = 0; quiet < STEPS_AFTER_THE_LAST_FAULT; step++, steps++) {
    if (steps === plan.headStart && !isLate) tell('ready');
    const key = [plan.seed, plan.round, epoch, step];
    const random = createRandom(key);
    await (random.chance(subgroupShare)
      ? inSubgroup(group, random, key)
      : runOperations(group, random, key, true));
    const grown = plan.arrivals > 0 ? await grow(group) : group;
    if (grown !== group) return grown;
    const ready = group.ranks.join() === last?.join();
    quiet += (await group.allReduce(Uint8Array.of(ready ? 1 : 0), { op: 'min' }))[0];
  }
}

// No package is installed for this folder, so the transports cannot be found by name.
for (const name of backend === 'auto' ? ['shm', 'tcp'] : [backend]) {
  await import(`../../packages/transport-${name}/dist/index.js`);
}

// What a process keeps for good, such as the engine's own descriptors, is opened by its first group.
await (await init({ backend, transports, worldSize: 1 })).close();
const before = descriptors();

if (isLate) {
  process.channel.ref();
  await Promise.all([once(process, 'message'), tell('ready')]);
  process.channel.unref();
}
const position = isLate ? { late: true } : { rank, worldSize: size };
let group = await init({ ...position, backend, connect, heartbeatTimeout, transports, timeout: 30_000 });
// Its moment may lie beyond its admission.
if (plan.faults.some((fault) => isLate && fault.rank === rank && fault.moment !== undefined)) blow();
for (; ; epoch++) {
  tell('group', { own: group.ranks[group.rank], ranks: group.ranks });
  try {
    const grown = await work(group);
    if (grown) {
      group = grown;
      continue;
    }
    tell('finished', { steps });
    break;
  } catch (error) {
    if (!(error instanceof DistError)) throw error;
    tell('failure', { members: group.ranks, ...factsOf(error) });
  }
  try {
    group = await group.shrink();
  } catch (error) {
    tell('excluded', factsOf(error));
    break;
  }
}
await group.close();

// Node closes its own sockets a moment later, and shared memory goes with the last array in it.
for (let tries = 0; descriptors() > before && tries < 200; tries++) {
  globalThis.gc();
  await sleep(10);
}
assert.ok(descriptors() <= before, `leaked ${descriptors() - before} descriptors`);
await tell('closed');
