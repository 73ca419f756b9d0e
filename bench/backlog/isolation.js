// @ts-check
// One of two ranks of ../backlog.js: the time of a small allReduce while another group is stuck.
import assert from 'node:assert/strict';
import { init } from '@allranks/collectives';
import '../../tests/executors/transports.js';
import { median } from '../median.js';
import { meanAllReduceTime } from '../timed-allreduce.js';

/** @import { ProcessGroup, Work } from '@allranks/collectives' */
/** @typedef {{ name: string, time: number }[]} Isolation In µs. The first is the time alone. */

/**
 * What rank 0 starts in the other group. Rank 1 never answers.
 *
 * @param {number} sends
 * @returns {{ name: string, start: (group: ProcessGroup) => Work[] }[]}
 */
const loadsOf = (sends) => [
  { name: 'idle', start: () => [] },
  { name: 'a stalled allReduce of 32 MiB', start: (group) => [group.allReduce(new Float32Array(2 ** 23))] },
  {
    name: `${sends.toLocaleString('en')} unreceived sends`,
    start: (group) => Array.from({ length: sends }, (_, index) => group.send(Int32Array.of(index), 1)),
  },
];

/**
 * @param {number} rank
 * @param {string} backend
 * @param {{ count: number, rounds: number, seconds: number }} options
 * @returns {Promise<Isolation>}
 */
export default async function measure(rank, backend, { count, rounds, seconds }) {
  const world = await init({ backend });
  const loads = loadsOf(100 * count).map((load) => ({ ...load, times: /** @type {number[]} */ ([]) }));
  await meanAllReduceTime(world, 2 * seconds);
  // The loads take turns, so that a busy moment falls on all of them.
  for (let round = 0; round < rounds; round++) {
    for (const { start, times } of loads) {
      const other = await world.newGroup([0, 1]);
      assert.ok(other);
      const ends = Promise.allSettled(rank === 0 ? start(other) : []);
      await meanAllReduceTime(world, seconds / 2);
      times.push(await meanAllReduceTime(world, seconds));
      other.abort('measured');
      await ends;
      await other.close();
    }
  }
  await world.close();
  return loads.map(({ name, times }) => ({ name, time: median(times) }));
}
