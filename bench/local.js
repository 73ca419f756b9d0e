// How long `runLocal` takes to start and close its ranks, beside the same in processes, and what it leaves behind.
//   node bench/local.js [--ranks 4] [--rounds 9]
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { spawn } from '@allranks/cli';
import { markdownTable } from './markdown.js';
import { median } from './median.js';

const { values } = parseArgs({
  options: { ranks: { type: 'string', default: '4' }, rounds: { type: 'string', default: '9' } },
});
const [nprocs, rounds] = [values.ranks, values.rounds].map(Number);
if (![nprocs, rounds].every((count) => Number.isInteger(count) && count > 0)) {
  console.error('Usage: local.js [--ranks N] [--rounds N]');
  process.exit(2);
}

const program = new URL('peers/local.js', import.meta.url);
const results = [];
while (results.length < rounds) {
  const round = JSON.parse(execFileSync(process.execPath, [fileURLToPath(program), `${nprocs}`]));
  const start = performance.now();
  await spawn(program, { nprocs });
  results.push({ ...round, processes: performance.now() - start });
}

const ROWS = {
  cold: 'the first runLocal of a process, ms',
  warm: 'a later runLocal, ms',
  processes: 'spawn, init and close, ms',
  allReduce: 'a small allReduce of all ranks in runLocal, µs',
  before: 'an awaited async call before any run, ns',
  during: 'the same inside a rank, ns',
  after: 'the same after the runs, ns',
};
const rowOf = ([key, label]) => {
  const numbers = results.map((round) => round[key]);
  return [
    label,
    ...[median(numbers), Math.min(...numbers), Math.max(...numbers)].map((each) => each.toFixed(1)),
  ];
};
console.log(
  markdownTable(
    `${nprocs} ranks on Node.js ${process.versions.node}, in ${rounds} fresh processes`,
    ['', 'median', 'least', 'most'],
    Object.entries(ROWS).map(rowOf),
  ),
);
