// Our own contestant. Like the others it takes the seconds for each cell, then the cells as
// collective:bytes:dtype:algorithm, and prints "result <index> <microseconds>" on rank 0.
import { init } from '@allranks/collectives';
import { budgetFor, measure } from '../../packages/cli/dist/bench/measure.js';

const [seconds, ...cells] = process.argv.slice(2);
const world = await init();
for (const [index, text] of cells.entries()) {
  const [collective, bytes, dtype, algorithm] = text.split(':');
  const cell = { collective, bytes: Number(bytes), dtype, algorithm };
  const { median } = await measure(world, cell, budgetFor(Number(seconds), index));
  if (world.rank === 0) console.log(`result ${index} ${median}`);
}
await world.close();
