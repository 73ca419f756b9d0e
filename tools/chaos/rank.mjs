// One rank of a round. It works, shrinks when it must, and tells the round what it sees.
import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { DistError, init } from '../../packages/collectives/dist/index.js';
import { cancelCollective } from './cancellation.mjs';
import { exchangeMessages } from './messages.mjs';
import { finishAll, startOperations } from './operations.mjs';
import { createRandom } from './random.mjs';

const STEPS_AFTER_THE_LAST_FAULT = 3;
const { rank, plan } = JSON.parse(process.argv[2]);
const { size, backend, connect, heartbeatTimeout, transports } = plan;

const tell = (event, facts) => new Promise((resolve) => process.send({ event, ...facts }, resolve));
const factsOf = ({ code, ranks, message }) => ({ code, ranks, message });
const descriptors = () => (existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').length : 0);

let calm = false;
process.on('message', () => {
  calm = true;
});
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
/** Returns once all members know that no more faults will come, and that they are the last survivors. */
async function work(group, epoch) {
  for (let step = 0, quiet = 0; quiet < STEPS_AFTER_THE_LAST_FAULT; step++, steps++) {
    if (steps === plan.headStart) tell('ready');
    const key = [plan.seed, plan.round, epoch, step];
    const random = createRandom(key);
    await (random.chance(subgroupShare)
      ? inSubgroup(group, random, key)
      : runOperations(group, random, key, true));
    const ready = calm && group.ranks.join() === plan.survivors.join();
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

let group = await init({
  rank,
  backend,
  connect,
  heartbeatTimeout,
  transports,
  worldSize: size,
  timeout: 30_000,
});
for (let epoch = 0; ; epoch++) {
  tell('group', { epoch, ranks: group.ranks });
  try {
    await work(group, epoch);
    tell('finished', { steps });
    break;
  } catch (error) {
    if (!(error instanceof DistError)) throw error;
    tell('failure', { epoch, ...factsOf(error) });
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
