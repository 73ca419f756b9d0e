// @ts-check
// One of three ranks of ../backlog.js: the time of each pattern for n and for 10 n.
import assert from 'node:assert/strict';
import { init } from '@allranks/collectives';
import '../../tests/executors/transports.js';
import { median } from '../median.js';
import { PATTERNS, STARTING } from './patterns.js';

/** @import { ProcessGroup } from '@allranks/collectives' */
/** @import { Pattern } from './patterns.js' */
/** @typedef {{ patterns: { name: string, few: number, many: number }[], thousand: number }} Growth In ms. */

/** Runs with n are averaged, so that they too pay for their share of garbage collection. */
const SHORT_RUNS = 4;

const wallTime = () => performance.now();
function processorTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/**
 * Gives milliseconds on rank 0. They end with a barrier, which the peers pass only after what they were sent.
 *
 * @param {ProcessGroup} world
 * @param {Pattern} pattern
 * @param {number} n
 */
async function timeOnce(world, { prepare, waits }, n) {
  const group = await world.newGroup([...world.ranks]);
  assert.ok(group);
  let timed = () => /** @type {unknown} */ (undefined);
  // One rank after the other, so that the last sender's messages lie behind all others.
  for (const rank of world.ranks) {
    if (rank === world.rank) timed = prepare(group, n);
    await world.barrier();
  }
  const clock = waits ? processorTime : wallTime;
  const start = clock();
  if (world.rank === 0) await timed();
  await world.barrier();
  const time = clock() - start;

  await world.barrier();
  group.abort('measured');
  await group.close();
  return time;
}

/**
 * @param {number} _rank
 * @param {string} backend
 * @param {{ count: number, rounds: number }} options
 * @returns {Promise<Growth>}
 */
export default async function measure(_rank, backend, { count, rounds }) {
  const world = await init({ backend });
  /**
   * @param {Pattern} pattern
   * @param {number} n
   * @param {number} runs
   */
  async function mean(pattern, n, runs) {
    let total = 0;
    for (let run = 0; run < runs; run++) total += await timeOnce(world, pattern, n);
    return total / runs;
  }

  const patterns = [];
  for (const pattern of PATTERNS) {
    // Code that is not compiled yet would make n slow, and the ratio look good.
    await mean(pattern, count, SHORT_RUNS);
    const [few, many] = /** @type {number[][]} */ ([[], []]);
    for (let round = 0; round < rounds; round++) {
      many.push(await mean(pattern, 10 * count, 1));
      few.push(await mean(pattern, count, SHORT_RUNS));
    }
    patterns.push({ name: pattern.name, few: median(few), many: median(many) });
  }
  const thousand = await mean(STARTING, 1000, rounds);
  await world.close();
  return { patterns, thousand };
}
