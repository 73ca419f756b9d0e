// @ts-check
import { init } from '@allranks/collectives';
import { median } from '../median.js';
import { now } from './step.js';

const STRETCH_MS = 5;

/**
 * Times `barrier` and a `grow` with nobody waiting, by turns. Gives microseconds, and the median of the turns' ratios.
 *
 * @param {number} _rank
 * @param {string} backend
 * @param {number} seconds
 */
export default async function (_rank, backend, seconds) {
  const world = await init({ backend });
  const options = { maxSize: 64 };
  /**
   * @param {() => PromiseLike<unknown>} call
   * @param {number} calls
   */
  async function time(call, calls) {
    await world.barrier();
    const start = now();
    for (let count = 0; count < calls; count++) await call();
    return (await world.allReduce(Float64Array.of((now() - start) / calls), { op: 'max' }))[0];
  }
  const calls = [() => world.barrier(), () => world.grow(options)];
  let length = 10;
  /** @type {number[][]} */
  const turns = [];
  // The first half warms up. All ranks count the same time.
  for (let spent = 0; spent < 2000 * seconds || turns.length < 3; ) {
    const turn = [await time(calls[0], length), await time(calls[1], length)];
    spent += (turn[0] + turn[1]) * length;
    length = Math.ceil(STRETCH_MS / turn[0]);
    if (spent > 1000 * seconds) turns.push(turn);
  }
  await world.close();
  const [barrier, grow] = [0, 1].map((column) => 1000 * median(turns.map((turn) => turn[column])));
  return { barrier, grow, ratio: median(turns.map(([first, second]) => second / first)) };
}
