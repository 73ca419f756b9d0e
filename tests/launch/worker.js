// The one script that every launcher runs. With "flaky", the last rank dies in mid-job on the first attempt.
import { init } from '@allranks/collectives';

const world = await init({ timeout: 90_000 });
const attempt = Number(process.env.TORCHELASTIC_RESTART_COUNT ?? 0);
const data = Float64Array.from({ length: 50_000 }, (_, index) => (world.rank + 1) * index);
await world.barrier();
if (process.argv[2] === 'flaky' && attempt === 0 && world.rank === world.size - 1) process.exit(9);
await world.allReduce(data);
console.log(`rank ${world.rank} of ${world.size} on attempt ${attempt} has ${data.at(-1)}`);
await world.close();
