// Our own contestant, `plain` or `prepared` by its first argument. Like the others it then takes the seconds for
// each cell and the cells as collective:bytes:dtype:algorithm, and prints "result <index> <microseconds>" on rank 0.
import { init } from '@allranks/collectives';
import { plainCaller } from '../../packages/cli/dist/bench/caller.js';
import { budgetFor, measure } from '../../packages/cli/dist/bench/measure.js';

const preparedCaller = (world) => ({
  blocks: true,
  allocate: (type, length) => world.allocate(type, length),
  bind(method, ...args) {
    const call = world.prepare(method, ...args);
    return () => call.runSync();
  },
});

const [way, seconds, ...cells] = process.argv.slice(2);
const world = await init();
const caller = { plain: plainCaller, prepared: preparedCaller }[way](world);
for (const [index, text] of cells.entries()) {
  const [collective, bytes, dtype, algorithm] = text.split(':');
  const cell = { collective, bytes: Number(bytes), dtype, algorithm };
  const { median } = await measure(world, cell, budgetFor(world, Number(seconds), cell, index), caller);
  if (world.rank === 0) console.log(`result ${index} ${median}`);
}
await world.close();
