// Prints the share of a core that a rank of an idle group takes, also with a receive pending.
import { setTimeout as sleep } from 'node:timers/promises';
import { init } from 'allranks';

const world = await init();
const peer = 1 - world.rank;
const received = world.recv(new Uint8Array(1), peer);
// The least of several seconds, since the compiler and the collector may use any one of them, and Windows counts
// whole ticks of 10 ms.
let least = Infinity;
for (let attempt = 0; attempt < 15 && least >= 0.005; attempt++) {
  const before = process.cpuUsage();
  await sleep(2000);
  const { user, system } = process.cpuUsage(before);
  least = Math.min(least, (user + system) / 2e6);
}
await world.send(Uint8Array.of(1), peer);
await received;
console.log(`idle over ${world.backend}: ${least}`);
await world.close();
