// @ts-check
// The least time in which any algorithm can run a collective over the hosts' links.

/**
 * @typedef {object} Layout
 * @property {number} hosts
 * @property {number} ranks On each host.
 * @property {number} interfaces On each host.
 */

/**
 * The bytes that must pass one way through the links of the busiest host, as a multiple of the call's largest
 * array.
 *
 * @satisfies {Record<string, (layout: Layout) => number>}
 */
export const LOAD = {
  // An element takes h - 1 transfers until one host has its sum, and as many until all do. h hosts share them.
  allReduce: ({ hosts }) => (2 * (hosts - 1)) / hosts,
  // All of it leaves the root's host.
  broadcast: () => 1,
  // The others' sum enters the root's host.
  reduce: () => 1,
  // The other hosts' blocks enter.
  allGather: ({ hosts }) => (hosts - 1) / hosts,
  // One sum leaves for each of the other hosts' blocks.
  reduceScatter: ({ hosts }) => (hosts - 1) / hosts,
  // Each of a host's ranks has data of its own for those blocks.
  allToAll: ({ hosts, ranks }) => (ranks * (hosts - 1)) / hosts,
};

/** @typedef {keyof typeof LOAD} Collective */

/** The bytes that a link which has been idle lets through at once. */
export const BURST = 128 * 1024;

/**
 * In milliseconds. Headers count against the algorithm, and the burst does not count for it.
 *
 * @param {Collective} collective
 * @param {Layout} layout
 * @param {number} bytes
 * @param {number} megabits The rate of a link in each direction, per second.
 */
export function leastTime(collective, layout, bytes, megabits) {
  const onEachLink = (LOAD[collective](layout) * bytes) / layout.interfaces;
  return (8 * Math.max(0, onEachLink - BURST)) / (1000 * megabits);
}
