// The real schedules of a float32 call, as a model. The planner is not public, hence the path.
import { fitTo } from '../../packages/collectives/dist/selection/build-schedule.js';
import { planRequest } from '../../packages/collectives/dist/selection/index.js';
import { lockstepModelOf, modelOf } from './simulate.js';

/**
 * @typedef {object} Point
 * @property {string} collective
 * @property {number} ranks
 * @property {number} bytes Of the array, or where there is a block for each rank, of all of them.
 * @property {string} [algorithm] By default the table's choice.
 * @property {number} [microseconds] As measured.
 */

export const ELEMENT_SIZE = 4;

const topologies = new Map();

/** Every rank on a host of its own, over tcp. */
function topologyOf(ranks) {
  if (!topologies.has(ranks)) {
    const hosts = Array.from({ length: ranks }, (_, rank) => rank);
    topologies.set(ranks, { hosts, within: 'network', crowded: false });
  }
  return topologies.get(ranks);
}

/** The elements of each rank's block. */
export function blockCount({ bytes, ranks }) {
  return Math.max(1, Math.floor(bytes / ELEMENT_SIZE / ranks));
}

/** One rank's algorithm and schedule for a point. */
export function planOf(point, rank) {
  const { collective, ranks, bytes, algorithm } = point;
  const count = blockCount(point);
  const one = (array) => [{ array, offset: 0, count }];
  const all = (array) =>
    Array.from({ length: ranks }, (_, index) => ({ array, offset: index * count, count }));
  const atRoot = (array) => (rank === 0 ? all(array) : []);
  const whole = [{ array: 0, offset: 0, count: bytes / ELEMENT_SIZE }];
  const [inputs, outputs] = {
    allGather: () => [one(0), all(1)],
    gather: () => [one(0), atRoot(1)],
    scatter: () => [atRoot(1), one(0)],
    reduceScatter: () => [all(0), one(1)],
    allToAll: () => [all(0), all(1)],
    barrier: () => [[], []],
  }[collective]?.() ?? [whole, whole];
  const group = { rank, size: ranks, root: 0, topology: topologyOf(ranks) };
  const request = { collective, algorithm, elementSize: ELEMENT_SIZE, inputs, outputs, ...group };
  const plan = planRequest(request);
  return { ...plan, schedule: fitTo(request, plan.schedule) };
}

/** The model of a point, from the schedules of all its ranks. */
export function fullModel(point) {
  const schedules = Array.from({ length: point.ranks }, (_, rank) => planOf(point, rank).schedule);
  return modelOf(schedules, ELEMENT_SIZE);
}

/**
 * The same from one rank's alone, for algorithms with no special rank, on a power of two of ranks. It takes
 * the last, whose blocks wrap around the array's end and so need the most packing.
 */
export function lockstepModel(point) {
  return lockstepModelOf(planOf(point, point.ranks - 1).schedule, ELEMENT_SIZE);
}
