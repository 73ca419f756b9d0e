// The time of a small allReduce on each kind of executor, and its ratio to that on a StreamDevice.
//   node bench/executors.js [--ranks 2] [--rounds 5] [--seconds 1]
import { parseArgs } from 'node:util';
import { spawn } from '@allranks/cli';
import { median } from './median.js';

const CONTESTANTS = {
  tcp: 'native, tcp',
  unix: 'portable, StreamDevice (unix)',
  'buffers-tcp': 'portable, unbound buffers of tcp',
  'buffers-unix': 'portable, unbound buffers of unix',
};

const number = (fallback) => ({ type: 'string', default: String(fallback) });
const { values } = parseArgs({ options: { ranks: number(2), rounds: number(5), seconds: number(1) } });
const [nprocs, rounds, seconds] = [values.ranks, values.rounds, values.seconds].map(Number);
if (![nprocs, rounds].every((count) => Number.isInteger(count) && count > 0) || !(seconds > 0)) {
  console.error('Usage: executors.js [--ranks N] [--rounds N] [--seconds S]');
  process.exit(2);
}

const program = new URL('peers/executors.js', import.meta.url);

// The contestants take turns, so that a busy moment falls on all of them.
const results = [];
while (results.length < rounds) {
  const round = {};
  for (const backend of Object.keys(CONTESTANTS)) {
    [round[backend]] = await spawn(program, { nprocs, args: [backend, seconds] });
  }
  results.push(round);
}

function spread(numbers, digits) {
  const [middle, least, most] = [median(numbers), Math.min(...numbers), Math.max(...numbers)];
  return `${middle.toFixed(digits)} (${least.toFixed(digits)} to ${most.toFixed(digits)})`;
}

console.log(`allReduce of 8 bytes on ${nprocs} ranks: the median of ${rounds} rounds, and their range`);
for (const [backend, label] of Object.entries(CONTESTANTS)) {
  const times = results.map((round) => round[backend]);
  const ratios = results.map((round) => round[backend] / round.unix);
  console.log(`${label.padEnd(36)}${`${spread(times, 1)} µs`.padEnd(34)}${spread(ratios, 2)} times`);
}
