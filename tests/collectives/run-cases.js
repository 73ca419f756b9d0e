// Runs the collectives suite under any launcher, on the backend that ALLRANKS_BACKEND names.
//
//   allranks run -n 4 tests/collectives/run-cases.js [--full] [part of a case's name]
import { parseArgs } from 'node:util';
import { init } from '@allranks/collectives';
import { caseNames, runCase } from './cases/index.js';

const { values, positionals } = parseArgs({ options: { full: { type: 'boolean' } }, allowPositionals: true });
const world = await init();
const names = caseNames(world.size).filter((name) => name.includes(positionals.join(' ')));
for (const name of names) {
  await runCase({ world }, name, values.full);
  if (world.rank === 0) console.log(`ok: ${name}`);
}
await world.barrier();
if (world.rank === 0)
  console.log(`${names.length} cases passed on ${world.size} ranks over ${world.backend}`);
await world.close();
