// @ts-check
// One rank's part in a cell: it writes the inputs, times the call and checks every element of the result.

/** @import { ProcessGroup } from '@allranks/collectives' */
/** @import { Collective } from './bounds.js' */

/**
 * @typedef {object} Call
 * @property {Float32Array} input
 * @property {Float32Array} output
 * @property {(options: { algorithm?: string }) => PromiseLike<unknown>} run
 * @property {(index: number, turn: number) => number} expected
 */

/** @typedef {{ start: number, end: number }} Span */

const ROOT = 0;

/** Milliseconds on the machine's own clock, which all ranks share. */
const clock = () => Number(process.hrtime.bigint()) / 1e6;

/** Small whole numbers, so that sums are exact. @type {(rank: number, index: number, turn: number) => number} */
const valueAt = (rank, index, turn) => ((index + 31 * turn) % 8191) + 8191 * rank;

/**
 * @param {ProcessGroup} world
 * @param {Collective} collective
 * @param {number} block The elements of the largest array, over the number of ranks.
 * @returns {Call}
 */
function callOf(world, collective, block) {
  const { rank, size } = world;
  const all = new Float32Array(block * size);
  /** @type {Call['expected']} */
  const sum = (index, turn) => (size * (valueAt(0, index, turn) + valueAt(size - 1, index, turn))) / 2;
  const inPlace = { input: all, output: all };
  switch (collective) {
    case 'allReduce':
      return { ...inPlace, run: (options) => world.allReduce(all, options), expected: sum };
    case 'broadcast':
      return {
        ...inPlace,
        run: (options) => world.broadcast(all, { ...options, root: ROOT }),
        expected: (index, turn) => valueAt(ROOT, index, turn),
      };
    case 'reduce':
      return {
        ...inPlace,
        run: (options) => world.reduce(all, { ...options, root: ROOT }),
        expected: rank === ROOT ? sum : (index, turn) => valueAt(rank, index, turn),
      };
    case 'allGather': {
      const input = new Float32Array(block);
      return {
        input,
        output: all,
        run: (options) => world.allGather(all, input, options),
        expected: (index, turn) => valueAt(Math.floor(index / block), index % block, turn),
      };
    }
    case 'reduceScatter': {
      const output = new Float32Array(block);
      return {
        input: all,
        output,
        run: (options) => world.reduceScatter(output, all, options),
        expected: (index, turn) => sum(rank * block + index, turn),
      };
    }
    case 'allToAll': {
      const output = new Float32Array(all.length);
      return {
        input: all,
        output,
        run: (options) => world.allToAll(output, all, options),
        expected: (index, turn) => valueAt(Math.floor(index / block), rank * block + (index % block), turn),
      };
    }
  }
}

/**
 * Gives the span of each call, after one that is not counted.
 *
 * @param {{ world: ProcessGroup }} context
 * @param {{ collective: Collective, block: number, calls: number, algorithm?: string }} cell
 */
export default async function timeCalls({ world }, { collective, block, calls, algorithm }) {
  const { input, output, run, expected } = callOf(world, collective, block);
  const { rank } = world;
  /** @type {Span[]} */
  const spans = [];
  for (let turn = 0; turn <= calls; turn++) {
    for (let index = 0; index < input.length; index++) input[index] = valueAt(rank, index, turn);
    // The first barrier lets ranks go at different times, since those that waited long have gone to sleep.
    await world.barrier();
    await world.barrier();
    const start = clock();
    await run({ algorithm });
    spans.push({ start, end: clock() });
    // Checking would take a core from ranks that are still being timed.
    await world.barrier();
    for (let index = 0; index < output.length; index++) {
      if (output[index] === expected(index, turn)) continue;
      throw new Error(`${collective} gave ${output[index]} at ${index}, not ${expected(index, turn)}`);
    }
  }
  return spans.slice(1);
}
