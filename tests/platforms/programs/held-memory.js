// A send waits for its receive, while its array is transferred and collected.
import { setTimeout as sleep } from 'node:timers/promises';
import { createDevice } from '@allranks/core';

const BYTES = 8 * 2 ** 20;
const device = await createDevice('uv');
const contexts = [0, 1].map((rank) => device.createContext(rank, 2));
await Promise.all(
  contexts.map((context, rank) => context.createPair(1 - rank).connect(contexts[1 - rank].address().bytes())),
);
const [sender, receiver] = contexts.map(({ executor }) => executor.openChannel(1, [0, 1]));
const target = new Uint8Array(BYTES);

/** Whether there is another array of that size, after some collections. */
async function isAllocated() {
  for (let round = 0; round < 20; round++) {
    gc();
    await sleep(10);
    if (process.memoryUsage().arrayBuffers < 1.5 * BYTES) return false;
  }
  return true;
}

const sent = new Promise((settle) => {
  const source = new Uint8Array(BYTES).fill(7);
  sender.send(source, 1, 0, Infinity, { settle });
  structuredClone(source.buffer, { transfer: [source.buffer] });
});
const held = await isAllocated();
const failures = await Promise.all([
  sent,
  new Promise((settle) => receiver.recv(target, 0, 0, Infinity, { settle })),
]);
const freed = !(await isAllocated());
const arrived = !failures.some(Boolean) && target.every((byte) => byte === 7);
console.log(JSON.stringify({ needsCopies: contexts[0].executor.needsCopies, held, arrived, freed }));
await device.close();
