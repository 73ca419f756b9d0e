// The ranks meet in the file at the path given.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { pathToFileURL } from 'node:url';
import { init } from 'allranks';

const [path, rank] = process.argv.slice(2);

// Windows appends atomically. wine 8 does not, so the writers take turns.
if (process.env.WINEPREFIX) {
  const { writeSync } = fs;
  fs.writeSync = (...args) => {
    for (;;) {
      try {
        fs.mkdirSync(`${path}.turn`);
        break;
      } catch {}
    }
    try {
      return writeSync(...args);
    } finally {
      fs.rmdirSync(`${path}.turn`);
    }
  };
  syncBuiltinESMExports();
}

const world = await init({ initMethod: `${pathToFileURL(path)}?rank=${rank}&world_size=2` });
const sum = await world.allReduce(Int32Array.of(world.rank + 1, 10 * (world.rank + 1)));
console.log(`rank ${world.rank} over ${world.backend}: ${sum}`);
await world.close();
