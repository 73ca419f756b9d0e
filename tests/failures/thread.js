// The last rank of a group, in a worker thread that ends as memory.js tells it to.
import { parentPort, workerData } from 'node:worker_threads';
import { init } from '@allranks/collectives';
import { HashStore } from '@allranks/store';

const { store, options, ending } = workerData;
const group = await init({
  ...options,
  rank: options.worldSize - 1,
  store: store && new HashStore({ handle: store }),
});
const data = ending.includes('allocated')
  ? await group.allocate(Float32Array, 2 ** 20)
  : new Float32Array(2 ** 20);
await group.allReduce(data);

if (ending === 'close') {
  await group.close();
} else if (ending === 'hand over allocated') {
  // A byte stream takes the memory into a buffer that Node.js does not keep from being transferred.
  const start = (source) => source.enqueue(new Uint8Array(data.fill(7).buffer));
  const { value } = await new ReadableStream({ type: 'bytes', start }).getReader().read();
  parentPort.postMessage(value.buffer, [value.buffer]);
} else if (ending === 'terminate in waitSync') {
  const work = group.recv(data, 0);
  parentPort.postMessage('waiting');
  work.waitSync();
} else if (ending.includes('runSync')) {
  const { runSync } = group.prepare('allReduce', data);
  parentPort.postMessage('under way');
  for (;;) runSync();
} else if (!ending.startsWith('return')) {
  await Promise.race(Array.from({ length: 10_000 }, () => group.allReduce(data)));
  if (ending === 'throw') throw new Error('The thread fails');
  if (ending === 'exit') process.exit(0);
  parentPort.postMessage('under way');
}
