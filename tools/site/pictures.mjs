// @ts-check
// Writes the manual's pictures to docs/pictures, or to the folder given. Their numbers come from real calls on three ranks.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runLocal } from '../../packages/collectives/dist/index.js';
import { drawFrames } from './pictures-svg.mjs';

/** @typedef {import('../../packages/collectives/dist/index.js').ProcessGroup} Group */
/** @typedef {Float64Array | null} Held */

const RANKS = 3;

/**
 * 1, 2, 3 on rank 0, then 10, 20, 30 and 100, 200, 300: the digits of a sum show where it came from.
 *
 * @param {Group} group
 * @param {number} length
 */
const own = ({ rank }, length) => Float64Array.from({ length }, (_, index) => (index + 1) * 10 ** rank);
const blank = (/** @type {number} */ length) => new Float64Array(length).fill(Number.NaN);

/**
 * What a rank holds before each collective, and the call that gives what it holds afterwards.
 *
 * @type {Record<string, (group: Group) => [Held, () => Promise<Held>]>}
 */
const COLLECTIVES = {
  'all-reduce': (group) => [own(group, 3), () => group.allReduce(own(group, 3))],
  reduce: (group) => [own(group, 3), () => group.reduce(own(group, 3))],
  broadcast(group) {
    const data = group.rank === 0 ? own(group, 3) : blank(3);
    return [data.slice(), () => group.broadcast(data)];
  },
  'all-gather': (group) => [own(group, 1), () => group.allGather(blank(RANKS), own(group, 1))],
  gather: (group) => [
    own(group, 1),
    () => group.gather(group.rank === 0 ? blank(RANKS) : null, own(group, 1)),
  ],
  scatter(group) {
    const input = group.rank === 0 ? own(group, RANKS) : null;
    return [input, () => group.scatter(blank(1), input)];
  },
  'reduce-scatter': (group) => [own(group, RANKS), () => group.reduceScatter(blank(1), own(group, RANKS))],
  'all-to-all': (group) => [own(group, RANKS), () => group.allToAll(blank(RANKS), own(group, RANKS))],
  scan: (group) => [own(group, 3), () => group.scan(own(group, 3))],
};

/**
 * The tutorial's ring, with what this rank holds at the start and after each step.
 *
 * @param {Group} group
 */
async function ring(group) {
  const around = (/** @type {number} */ offset) => (group.rank + offset + 2 * RANKS) % RANKS;
  const data = own(group, RANKS);
  const states = [data.slice()];
  for (let step = 0; step < 2 * (RANKS - 1); step++) {
    const inbox = blank(1);
    await Promise.all([
      group.send(Float64Array.of(data[around(-step)]), around(1)),
      group.recv(inbox, around(-1)),
    ]);
    const at = around(-step - 1);
    data[at] = step < RANKS - 1 ? data[at] + inbox[0] : inbox[0];
    states.push(data.slice());
  }
  return states;
}

const folder = process.argv[2] ?? fileURLToPath(new URL('../../docs/pictures', import.meta.url));
mkdirSync(folder, { recursive: true });

/**
 * @param {string} name
 * @param {string[]} captions
 * @param {(group: Group) => Promise<Held[]>} statesOf
 */
async function write(name, captions, statesOf) {
  const byRank = await runLocal(RANKS, statesOf);
  const frames = captions.map((caption, index) => ({
    caption,
    rows: byRank.map((states) => [...(states[index] ?? [])]),
  }));
  writeFileSync(join(folder, `${name}.svg`), drawFrames(`${name} on three ranks`, frames));
}

for (const [name, setUp] of Object.entries(COLLECTIVES)) {
  await write(name, ['before', 'after'], async (group) => {
    const [before, call] = setUp(group);
    return [before, await call()];
  });
}
await write('ring', ['start', 'step 1: add', 'step 2: add', 'step 3: copy', 'step 4: copy'], ring);
