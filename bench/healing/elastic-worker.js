// @ts-check
// Steps and commits for ever. Its argument is JSON: the bytes of its state, and perhaps an `initMethod`.
import { readdirSync } from 'node:fs';
import { runElastic } from '@allranks/collectives';
import { LENGTH, now, report } from './step.js';

const { stateBytes, initMethod } = JSON.parse(process.argv[2]);
const state = { weights: new Uint8Array(stateBytes) };
const gradient = new Float32Array(LENGTH);
let before = { size: Infinity, committing: 0 };

/** @param {import('@allranks/collectives').ProcessGroup} group */
async function usageOf({ store }) {
  if (!globalThis.gc) return undefined;
  const keys = await store.numKeys();
  globalThis.gc();
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  return { descriptors: readdirSync('/proc/self/fd').length, heap: heapUsed + arrayBuffers, resident: rss, keys };
}

await runElastic({ state, initMethod }, async ({ group, commit }) => {
  const { size } = group;
  const pause = size > before.size ? now() - before.committing : undefined;
  await group.allReduce(gradient);
  report({ size, at: now(), pause, usage: await usageOf(group) });
  for (;;) {
    before = { size, committing: now() };
    await commit();
    await group.allReduce(gradient);
  }
});
