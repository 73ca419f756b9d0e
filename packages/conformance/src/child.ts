// Rank 2 of 3, in a process of its own. It connects, receives one message from rank 0, and then has nothing
// left to do: only the channel to its parent keeps it alive.
import type { Device } from '@allranks/core';
import { receive } from './stage.js';

async function join(deviceModule: string): Promise<void> {
  const device: Device = await (await import(deviceModule)).default();
  const context = device.createContext(2, 3);
  const pairs = [0, 1].map((peer) => context.createPair(peer));
  const addresses = await new Promise<Uint8Array[]>((resolve) => {
    process.once('message', resolve);
    process.send!(pairs.map((pair) => pair.address().bytes()));
  });
  await Promise.all(pairs.map((pair, peer) => pair.connect(addresses[peer])));
  process.on('message', () => {});
  await receive(context, 0, 0, 1);
}

void join(process.argv[2]);
