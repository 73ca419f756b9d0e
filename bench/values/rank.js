// @ts-check
import { init } from '@allranks/collectives';
import { median } from '../median.js';

/**
 * @typedef {object} Figures Milliseconds for one call.
 * @property {{ name: string, object: number, fresh: number, reused: number }[]} objects
 * @property {{ count: number, bits: number, time: number }[]} sparse
 */

/** Enough for the garbage collector's work on the results to fall inside the time. */
const CALLS = 16;
const ROW_LENGTH = 16;

/**
 * @param {number} _rank
 * @param {string} backend
 * @param {{ mebibytes: number, rows: number, rounds: number }} settings
 * @returns {Promise<Figures>}
 */
export default async function measure(_rank, backend, { mebibytes, rows, rounds }) {
  const world = await init({ backend });

  /**
   * The calls take turns, after one round that does not count.
   *
   * @param {(() => Promise<unknown>)[]} calls
   */
  async function compare(calls) {
    const times = calls.map(() => /** @type {number[]} */ ([]));
    for (let round = 0; round <= rounds; round++) {
      for (const [index, call] of calls.entries()) {
        await world.barrier();
        const start = performance.now();
        for (let made = 0; made < CALLS; made++) await call();
        await world.barrier();
        if (round > 0) times[index].push((performance.now() - start) / CALLS);
      }
    }
    return times.map(median);
  }

  const length = mebibytes * 2 ** 18;
  const blocks = () => world.ranks.map(() => new Float32Array(length));
  const inputs = blocks().map((block, to) => block.fill(world.rank + to + 1));
  const outputs = blocks();
  const contests = {
    allGatherObject: [
      () => world.allGatherObject({ data: inputs[0] }),
      () => world.allGather(blocks(), inputs[0]),
      () => world.allGather(outputs, inputs[0]),
    ],
    allToAllObject: [
      () => world.allToAllObject(inputs.map((data) => ({ data }))),
      () => world.allToAll(blocks(), inputs),
      () => world.allToAll(outputs, inputs),
    ],
  };
  const objects = [];
  for (const [name, calls] of Object.entries(contests)) {
    const [object, fresh, reused] = await compare(calls);
    objects.push({ name, object, fresh, reused });
  }

  const cases = [
    { count: rows, bits: 20 },
    { count: rows, bits: 50 },
    { count: 10 * rows, bits: 50 },
  ];
  const times = await compare(
    cases.map(({ count, bits }) => {
      const indices = Float64Array.from({ length: count }, () => Math.floor(Math.random() * 2 ** bits));
      const values = new Float32Array(count * ROW_LENGTH).fill(1);
      return () => world.allReduceSparse({ indices, values });
    }),
  );
  await world.close();
  return { objects, sparse: cases.map((each, index) => ({ ...each, time: times[index] })) };
}
