// @ts-check
// What a second rank gains on examples/mnist, beside the most that this machine's second core gives: that of two
// one-rank jobs which run side by side and never wait for each other.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Command, InvalidArgumentError } from 'commander';
import { markdownTable } from './markdown.js';
import { median } from './median.js';

const LAUNCHER = fileURLToPath(new URL('../packages/cli/bin/allranks.js', import.meta.url));
const EXAMPLE = fileURLToPath(new URL('../examples/mnist/train.js', import.meta.url));

/** @param {string} text */
function count(text) {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, from 1.');
}

const { rounds, ...flags } = new Command('node bench/digits.js')
  .option('--rounds <count>', 'how often to run each job', count, 3)
  .option('--epochs <count>', "in place of the example's", count)
  .option('--batch <samples>', "in place of the example's", count)
  .parse()
  .opts();

/** @param {number} size */
async function train(size) {
  const words = Object.entries(flags).flatMap(([name, value]) => [`--${name}`, `${value}`]);
  const args = [LAUNCHER, 'run', '-n', `${size}`, EXAMPLE, ...words];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  const [, seconds, accuracy] = stdout.match(/steps in ([\d.]+) s.*accuracy ([\d.]+%)/s) ?? [];
  if (!seconds) throw new Error(`The example printed no result:\n${stdout}`);
  return { seconds: Number(seconds), accuracy };
}

/** @type {{ figures: number[], accuracies: string }[]} */
const results = [];
for (let round = 0; round < rounds; round++) {
  const [one, two] = [await train(1), await train(2)];
  const beside = Math.max(...(await Promise.all([train(1), train(1)])).map(({ seconds }) => seconds));
  results.push({
    figures: [one.seconds, two.seconds, beside, one.seconds / two.seconds, (2 * one.seconds) / beside],
    accuracies: `${one.accuracy}, ${two.accuracy}`,
  });
}

const head = ['1 rank, s', '2 ranks, s', 'side by side, s', 'speed-up', 'ceiling'];
const columns = head.map((_, at) => results.map(({ figures }) => figures[at]));
const rows = [
  ...results.map(({ figures, accuracies }, round) => [
    `${round + 1}`,
    ...figures.map((figure) => figure.toFixed(2)),
    accuracies,
  ]),
  ['median', ...columns.map((column) => median(column).toFixed(2)), ''],
];
console.log(
  markdownTable('Training on handwritten digits', ['round', ...head, 'accuracy on 1, 2 ranks'], rows),
);
