// Takes the package to import and, where there is no launcher, how to meet.
const [from, initMethod] = process.argv.slice(2);
const { init } = await import(from);

const world = await init({ initMethod, timeout: 90_000 });
const sum = await world.allReduce(Int32Array.of(world.rank + 1, 10 * (world.rank + 1)));
console.log(`rank ${world.rank} over ${world.backend}: ${sum}`);
await world.close();
