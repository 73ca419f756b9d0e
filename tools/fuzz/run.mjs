// Fuzzes the parsers in a package's fuzz/targets.mjs, after a build: run.mjs PACKAGE --seconds N [--seed S]
// A seed fixes the sequence of inputs, so the same seed reaches a finding again.
import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { runInNewContext } from 'node:vm';
import { mutate, pick, seeded, split } from './mutate.mjs';

const MAX_CORPUS = 2000;
const ROUNDS_IN_A_BATCH = 50;
const HANG_MILLISECONDS = 30_000;

const { values, positionals } = parseArgs({
  options: { seconds: { type: 'string' }, seed: { type: 'string' } },
  allowPositionals: true,
});
const module = new URL(`../../packages/${positionals[0]}/fuzz/targets.mjs`, import.meta.url);
const seconds = Number(values.seconds);
const seed = Number(values.seed ?? randomInt(2 ** 31));
if (!(seconds > 0) || !Number.isInteger(seed) || !existsSync(module)) {
  console.error('Usage: run.mjs store|backend-gloo --seconds N [--seed S]');
  process.exit(2);
}

const { isRefusal, targets } = await import(module.href);
const random = seeded(seed);
const states = Object.entries(targets).map(([name, { seeds, run }]) => {
  return { name, run, corpus: [...seeds], behaviours: new Set(), inputs: 0 };
});
let current;

function observe({ run }, pieces) {
  const seen = [];
  try {
    run(pieces, seen);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    seen.push(error.message.replace(/\d+/g, ''));
  }
  return seen;
}

function attempt(state) {
  const input = mutate(random, pick(random, state.corpus), state.corpus);
  current = { name: state.name, input };
  const seen = observe(state, [input]);
  assert.deepEqual(observe(state, split(random, input)), seen, 'the result depends on how the input is cut');
  state.inputs++;
  // An input that ends in a new way is kept, to be mutated further.
  const behaviour = String(seen.filter((event) => typeof event === 'string').slice(-3));
  if (state.behaviours.has(behaviour) || state.corpus.length >= MAX_CORPUS) return;
  state.behaviours.add(behaviour);
  state.corpus.push(input);
}

function batch() {
  for (let round = 0; round < ROUNDS_IN_A_BATCH; round++) states.forEach(attempt);
}

try {
  const end = performance.now() + 1000 * seconds;
  // Only vm's timeout can stop a parser that loops.
  do runInNewContext('batch()', { batch }, { timeout: HANG_MILLISECONDS });
  while (performance.now() < end);
} catch (error) {
  console.error(
    `Finding in ${current.name} with seed ${seed}. The input in hex:\n${current.input.toString('hex')}`,
  );
  console.error(error);
  process.exit(1);
}
for (const { name, inputs, behaviours } of states)
  console.log(`${name}: ${inputs} inputs, ${behaviours.size} behaviours`);
console.log(`No findings with seed ${seed}.`);
