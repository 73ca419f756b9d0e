// @ts-check
// Steps and commits for ever. Its argument is JSON: the bytes of its state, and perhaps an `initMethod`.
import { readdirSync } from 'node:fs';
import { runElastic } from '@allranks/collectives';
import { LENGTH, now, report } from './step.js';

const { stateBytes, initMethod } = JSON.parse(process.argv[2]);
const state = { weights: new Uint8Array(stateBytes) };
const gradient = new Float32Array(LENGTH);
/** @type {number[]} When the commit that admitted a newcomer began and ended. */
let admission = [];

/** @param {import('@allranks/collectives').ProcessGroup} group */
async function usageOf({ store }) {
  if (!globalThis.gc) return undefined;
  const keys = await store.numKeys();
  globalThis.gc();
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  return {
    descriptors: readdirSync('/proc/self/fd').length,
    heap: heapUsed + arrayBuffers,
    resident: rss,
    keys,
  };
}

await runElastic({ state, initMethod }, async ({ group, commit }) => {
  const { size } = group;
  const [began, ended] = admission.splice(0);
  const pauses = began ? [ended - began, now() - began] : undefined;
  await group.allReduce(gradient);
  report({ size, at: now(), pauses, usage: await usageOf(group) });
  for (;;) {
    const committing = now();
    await commit().catch((error) => {
      if (error.code === 'ERR_DIST_GROUP_CHANGED') admission = [committing, now()];
      throw error;
    });
    await group.allReduce(gradient);
  }
});
