// @ts-check
// What many pending operations cost: whether ten times as many take ten times as long, and whether they slow
// another group down.
//   node bench/backlog.js [--count 1000] [--rounds 3] [--seconds 0.4] [--backends tcp,unix]
import { parseArgs } from 'node:util';
import { spawn } from '@allranks/cli';
import { formatFigure } from '../packages/cli/dist/bench/cell.js';
import { markdownTable } from './markdown.js';

/** @import { Growth } from './backlog/growth.js' */
/** @import { Isolation } from './backlog/isolation.js' */

function readArguments() {
  const { values } = parseArgs({
    options: {
      count: { type: 'string', default: '1000' },
      rounds: { type: 'string', default: '3' },
      seconds: { type: 'string', default: '0.4' },
      backends: { type: 'string', default: 'tcp,unix' },
    },
  });
  const [count, rounds, seconds] = [values.count, values.rounds, values.seconds].map(Number);
  if (![count, rounds].every((number) => Number.isInteger(number) && number > 0) || !(seconds > 0)) {
    throw new RangeError(
      '--count and --rounds must be whole numbers above 0, and --seconds a number above 0',
    );
  }
  return { count, rounds, seconds, backends: values.backends.split(',') };
}

let settings;
try {
  settings = readArguments();
} catch (error) {
  console.error(/** @type {Error} */ (error).message);
  console.error('Usage: backlog.js [--count N] [--rounds N] [--seconds S] [--backends A,B]');
  process.exit(2);
}
const { count, rounds, seconds, backends } = settings;

/**
 * Gives what rank 0 of a program has measured on each backend.
 *
 * @param {string} program
 * @param {number} nprocs
 * @param {object} options
 */
async function measure(program, nprocs, options) {
  const results = [];
  for (const backend of backends) {
    const [result] = await spawn(new URL(program, import.meta.url), { nprocs, args: [backend, options] });
    results.push(result);
  }
  return results;
}

const growths = /** @type {Growth[]} */ (await measure('backlog/growth.js', 3, { count, rounds }));
console.log(
  markdownTable(
    `Ten times the work, with n = ${count.toLocaleString('en')}`,
    ['pattern', ...backends.flatMap((backend) => [`${backend}: ms for n`, 'for 10 n', 'ratio'])],
    growths[0].patterns.map(({ name }, row) => [
      name,
      ...growths.flatMap(({ patterns }) => {
        const { few, many } = patterns[row];
        return [formatFigure(few), formatFigure(many), (many / few).toFixed(1)];
      }),
    ]),
  ),
);
const held = growths.map(({ thousand }, index) => `${formatFigure(thousand)} ms on ${backends[index]}`);
console.log(`\nStarting 1,000 receives with \`.catch\` holds the thread for ${held.join(' and ')}.\n`);

const isolations = /** @type {Isolation[]} */ (
  await measure('backlog/isolation.js', 2, { count, rounds, seconds })
);
console.log(
  markdownTable(
    'An allReduce of 8 bytes beside another group',
    ['the other group', ...backends.flatMap((backend) => [`${backend}: µs`, '÷ idle'])],
    isolations[0].map(({ name }, row) => [
      name,
      ...isolations.flatMap((rows) => [
        formatFigure(rows[row].time),
        (rows[row].time / rows[0].time).toFixed(2),
      ]),
    ]),
  ),
);
