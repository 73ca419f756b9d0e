import { init } from '@allranks/collectives';

const world = await init();
// 1 + 2048 is a tie in this format, which rounds to the even neighbour.
const data = Float16Array.of(0.25 + world.rank, world.rank === 0 ? 1 : 2048);
console.log(`${(await world.allReduce(data)).constructor.name} ${data}`);
await world.close();
