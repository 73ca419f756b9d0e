// One member gives up on a collective that the others never call. Those before it must succeed on all.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { DistError } from '../../packages/collectives/dist/index.js';
import { attempt } from './limits.mjs';
import { COLLECTIVES, finishAll, startOperations } from './operations.mjs';

const DOOMED = {
  allReduce: (group, options) => group.allReduce(new Float32Array(100), options),
  barrier: (group, options) => group.barrier(options),
  broadcastObject: (group, options) => group.broadcastObject('doomed', options),
  allGatherObject: (group, options) => group.allGatherObject('doomed', options),
  newGroup: (group, options) => group.newGroup([group.rank], options),
  split: (group, options) => group.split(0, 0, options),
};

async function giveUp(group, random, tell) {
  const name = random.pick(Object.keys(DOOMED));
  try {
    const outcome = await attempt((options) => DOOMED[name](group, options), random, 0);
    assert.ok(!outcome, `wrong result: ${name} succeeded on one rank alone`);
    tell('cancelled', { name });
  } catch (error) {
    // The others may have closed the group before the limit was reached.
    if (!(error instanceof DistError)) throw error;
  }
}

/** Leaves the group failed. It needs two members. */
export async function cancelCollective(group, random, tell) {
  const [quitter, latecomer, delay] = [random.below(group.size), random.below(group.size), random.below(6)];
  if (group.rank === latecomer) await sleep(delay);
  const earlier = startOperations(group, random, { names: COLLECTIVES, mayBlock: group.rank !== quitter });
  await finishAll(group.rank === quitter ? [...earlier, giveUp(group, random, tell)] : earlier);
}
