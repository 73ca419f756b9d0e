// Two ranks meet in the file at the path given. They share a thread, since wine does not append atomically.
import { pathToFileURL } from 'node:url';
import { init } from 'allranks';

async function run(rank) {
  const world = await init({ initMethod: `${pathToFileURL(process.argv[2])}?rank=${rank}&world_size=2` });
  const sum = await world.allReduce(Int32Array.of(rank + 1, 10 * (rank + 1)));
  console.log(`rank ${rank} over ${world.backend}: ${sum}`);
  await world.close();
}

await Promise.all([0, 1].map(run));
