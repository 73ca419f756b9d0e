// The ranks meet in the file at the path given.
import { pathToFileURL } from 'node:url';
import { init } from 'allranks';

const [path, rank] = process.argv.slice(2);
const world = await init({ initMethod: `${pathToFileURL(path)}?rank=${rank}&world_size=2` });
const sum = await world.allReduce(Int32Array.of(world.rank + 1, 10 * (world.rank + 1)));
console.log(`rank ${world.rank} over ${world.backend}: ${sum}`);
await world.close();
