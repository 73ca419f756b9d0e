// Measures forced algorithms on tcp, fits the model, and prints it beside them and for large groups.
//
//   node bench/model/run.js [--write] [--save points.json] [--points points.json]
//
// --write puts the text into README.md. --points fits what --save kept, and measures nothing.
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { spawn } from '@allranks/cli';
import { fit } from './fit.js';
import { choices, comparison } from './report.js';

const PAGE = new URL('README.md', import.meta.url);
const MARKER = '<!-- model -->';
const SIZES = [64, 2 ** 12, 2 ** 16, 2 ** 20, 2 ** 24];
const CALLS = {
  2: ['allReduce twoRank', 'allReduce ring', 'broadcast chain', 'allGather ring', 'reduceScatter ring'],
  4: ['allReduce recursiveDoubling', 'allReduce halvingDoubling', 'allReduce ring', 'broadcast binomial'],
};

async function measure() {
  const points = [];
  for (const [size, calls] of Object.entries(CALLS)) {
    const ranks = Number(size);
    const wanted = calls.flatMap((call) => {
      const [collective, algorithm] = call.split(' ');
      return SIZES.map((bytes) => ({ collective, ranks, bytes, algorithm }));
    });
    const byRank = await spawn(new URL('./measure-rank.js', import.meta.url), {
      nprocs: ranks,
      args: [wanted],
    });
    for (const [index, point] of wanted.entries()) {
      points.push({ ...point, microseconds: Math.max(...byRank.map((times) => times[index])) });
    }
  }
  return { points, cores: availableParallelism(), processor: cpus()[0]?.model.trim(), node: process.version };
}

function writePage(text) {
  const parts = readFileSync(PAGE, 'utf8').split(MARKER);
  if (parts.length !== 3) throw new Error(`bench/model/README.md must hold ${MARKER} exactly twice.`);
  writeFileSync(PAGE, [parts[0], `\n${text}\n`, parts[2]].join(MARKER));
}

const { values } = parseArgs({
  options: { write: { type: 'boolean' }, save: { type: 'string' }, points: { type: 'string' } },
});
const measured = values.points ? JSON.parse(readFileSync(values.points, 'utf8')) : await measure();
if (values.save) writeFileSync(values.save, JSON.stringify(measured, null, 2));

const { points, cores, processor, node } = measured;
const machine = fit(points, cores);
const text = [
  `Measured with float32 over loopback tcp on ${cores} cores (${processor}, Node ${node}): the slowest rank's median of five batches of calls.`,
  comparison(points, machine),
  '',
  choices(machine),
].join('\n');
console.log(text);
if (values.write) writePage(text);
