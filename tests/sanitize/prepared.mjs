// Runs prepared calls on allocated arrays between two threads, in a Node that has a sanitizer preloaded. Then one
// thread is terminated while its array is being read.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { init } from '@allranks/collectives';
import { HashStore } from '@allranks/store';
import { prepared } from '../collectives/cases/prepared.js';

const { backend, handle } = workerData ?? { backend: process.argv[2] };
const store = new HashStore({ handle });
const thread =
  isMainThread && new Worker(new URL(import.meta.url), { workerData: { backend, handle: store.share() } });
// A message that comes before there is a listener is lost.
const underWay = thread && once(thread, 'message');
const world = await init({ backend, store, rank: isMainThread ? 0 : 1, worldSize: 2, timeout: 120_000 });
for (const run of Object.values(prepared)) await run(world);

const { run } = world.prepare('allReduce', await world.allocate(Float32Array, 2 ** 20));
const loop = async () => {
  for (;;) await Promise.all([run(), run(), run()]);
};
await run();
if (isMainThread) {
  const ended = underWay.then(() => thread.terminate());
  await assert.rejects(loop(), { code: 'ERR_DIST_PEER_DIED' });
  await Promise.all([ended, world.close()]);
  await store.close();
  console.log(`${backend}: ${Object.keys(prepared).length} cases passed`);
} else {
  parentPort.postMessage('under way');
  await loop();
}
