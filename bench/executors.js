// The time of a small and of a large allReduce on each kind of executor, and its ratio to that on tcp.
//   node bench/executors.js [--ranks 2] [--rounds 5] [--seconds 1] [--only net]
import { parseArgs } from 'node:util';
import { spawn } from '@allranks/cli';
import { markdownTable } from './markdown.js';
import { median } from './median.js';

const CONTESTANTS = {
  tcp: 'native, tcp',
  net: 'portable, streams of net',
  unix: 'portable, streams of unix',
  'buffers-tcp': 'portable, unbound buffers of tcp',
  'buffers-unix': 'portable, unbound buffers of unix',
};
const SIZES = { '8 B': 8, '1 MiB': 2 ** 20 };

const text = (fallback) => ({ type: 'string', default: String(fallback) });
const { values } = parseArgs({
  options: { ranks: text(2), rounds: text(5), seconds: text(1), only: text(Object.keys(CONTESTANTS)) },
});
const [nprocs, rounds, seconds] = [values.ranks, values.rounds, values.seconds].map(Number);
const backends = [...new Set(['tcp', ...values.only.split(',')])];
if (
  ![nprocs, rounds].every((count) => Number.isInteger(count) && count > 0) ||
  !(seconds > 0) ||
  !backends.every((backend) => Object.hasOwn(CONTESTANTS, backend))
) {
  console.error(
    `Usage: executors.js [--ranks N] [--rounds N] [--seconds S] [--only ${Object.keys(CONTESTANTS)}]`,
  );
  process.exit(2);
}

const program = new URL('peers/executors.js', import.meta.url);

// The contestants take turns, so that a busy moment falls on all of them.
const results = [];
while (results.length < rounds) {
  const round = {};
  for (const backend of backends) {
    [round[backend]] = await spawn(program, { nprocs, args: [backend, seconds, Object.values(SIZES)] });
  }
  results.push(round);
}

function spread(numbers) {
  const [middle, least, most] = [median(numbers), Math.min(...numbers), Math.max(...numbers)];
  return `${middle.toFixed(1)} (${least.toFixed(1)} to ${most.toFixed(1)})`;
}

const rowOf = (backend) => [
  CONTESTANTS[backend],
  ...Object.keys(SIZES).flatMap((_, size) => [
    spread(results.map((round) => round[backend][size])),
    spread(results.map((round) => round[backend][size] / round.tcp[size])),
  ]),
];

console.log(
  markdownTable(
    `allReduce of float32 on ${nprocs} ranks: the median of ${rounds} rounds, and their range`,
    ['executor', ...Object.keys(SIZES).flatMap((size) => [`${size}: µs`, '÷ tcp'])],
    backends.map(rowOf),
  ),
);
