// @ts-check
// What arrays cost inside objects, against the plain call, and what the cost of allReduceSparse follows.
//   node bench/values.js [--ranks 2] [--mebibytes 16] [--rows 10000] [--rounds 7] [--backends shm,tcp,net]
import { parseArgs } from 'node:util';
import { spawn } from '@allranks/cli';
import { formatFigure } from '../packages/cli/dist/bench/cell.js';
import { markdownTable } from './markdown.js';

/** @import { Figures } from './values/rank.js' */

const text = (/** @type {string | number} */ fallback) =>
  /** @type {const} */ ({ type: 'string', default: `${fallback}` });
const { values } = parseArgs({
  options: {
    ranks: text(2),
    mebibytes: text(16),
    rows: text(10_000),
    rounds: text(7),
    backends: text('shm,tcp,net'),
  },
});
const counts = [values.ranks, values.mebibytes, values.rows, values.rounds].map(Number);
if (!counts.every((count) => Number.isInteger(count) && count > 0)) {
  console.error('Usage: values.js [--ranks N] [--mebibytes N] [--rows N] [--rounds N] [--backends A,B]');
  process.exit(2);
}
const [nprocs, mebibytes, rows, rounds] = counts;

/** @type {[string, Figures][]} */
const results = [];
for (const backend of values.backends.split(',')) {
  const args = [backend, { mebibytes, rows, rounds }];
  const [figures] = await spawn(new URL('values/rank.js', import.meta.url), { nprocs, args });
  results.push([backend, /** @type {Figures} */ (figures)]);
}

console.log(
  markdownTable(
    `Arrays of ${mebibytes} MiB in objects, on ${nprocs} ranks`,
    ['call', 'transport', 'ms', '÷ plain, into a new output', '÷ plain, into the same output'],
    results.flatMap(([backend, { objects }]) =>
      objects.map(({ name, object, fresh, reused }) => [
        name,
        backend,
        formatFigure(object),
        ...[fresh, reused].map((plain) => (object / plain).toFixed(2)),
      ]),
    ),
  ),
);
console.log();
console.log(
  markdownTable(
    `allReduceSparse of rows of 16 float32, on ${nprocs} ranks`,
    ['rows of each rank', 'indices below', ...results.map(([backend]) => `${backend}: ms`)],
    results[0][1].sparse.map(({ count, bits }, row) => [
      count.toLocaleString('en'),
      `2^${bits}`,
      ...results.map(([, { sparse }]) => formatFigure(sparse[row].time)),
    ]),
  ),
);
