// Our own contestant, `plain` or `prepared` by BENCH_WAY. Like the others it takes the seconds for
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

const way = process.env.BENCH_WAY;
const [seconds, ...cells] = process.argv.slice(2);
const world = await init();
const caller = (way === 'prepared' ? preparedCaller : plainCaller)(world);
for (const [index, text] of cells.entries()) {
  const [collective, bytes, dtype, algorithm] = text.split(':');
  const cell = { collective, bytes: Number(bytes), dtype, algorithm };
  const budget = budgetFor(world, Number(seconds), cell, index);
  const { median } = await measure(world, cell, budget, caller);
  if (world.rank === 0) console.log(`result ${index} ${median}`);
}
// As pytorch.py does.
if (world.backend === 'gloo') await world.barrier();
await world.close();
