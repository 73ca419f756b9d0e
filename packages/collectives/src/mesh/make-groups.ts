import { type DistError, DistMismatchError } from '@allranks/core';
import { digest } from '../call/digest.js';
import type { SubgroupOptions } from '../call/options.js';
import type { ProcessGroup } from '../group/process-group.js';
import type { Grid } from './grid.js';

type Making = Promise<ProcessGroup | null>;

async function checkAgreement(parent: ProcessGroup, own: number, options: SubgroupOptions): Promise<null> {
  const all = await parent.allGather(new Float64Array(parent.size), Float64Array.of(own), options);
  const other = all.findIndex((each) => each !== all[0]);
  if (other < 0) return null;
  const ranks = [parent.ranks[0], parent.ranks[other]];
  throw new DistMismatchError(
    `Rank ${parent.ranks[parent.rank]}: making a mesh of the group '${parent.name}' failed: ` +
      `ranks ${ranks.join(' and ')} gave different shapes, ranks or names.`,
    { ranks },
  );
}

function bySplits(parent: ProcessGroup, grid: Grid, names: unknown, options: SubgroupOptions): Making[] {
  const { timeout, signal } = options;
  const coordinate = grid.coordinateOf(parent.rank);
  const splits = grid.shape.map((_, dim) => {
    const color = coordinate && grid.through(coordinate, [dim]).ranks[0];
    return parent.split(color, coordinate?.[dim], options);
  });
  return [checkAgreement(parent, digest([grid, names], 6), { timeout, signal }), ...splits];
}

/** The calls of torch's DeviceMesh, which makes no group for a dimension that spans all ranks. */
function byLines(parent: ProcessGroup, grid: Grid, options: SubgroupOptions): Making[] {
  return grid.shape.flatMap((length, dim) =>
    length === parent.size && options.backend === undefined
      ? [Promise.resolve(parent)]
      : grid.lines(dim).map((line) => parent.newGroup(line, options)),
  );
}

/**
 * Gives this rank's group along each dimension, or none if it is left out. All collectives start during the call, so
 * that the mesh takes one place in the order of the parent's.
 */
export async function makeGroups(
  parent: ProcessGroup,
  grid: Grid,
  names: readonly string[] | undefined,
  options: SubgroupOptions,
): Promise<ProcessGroup[]> {
  let making: Making[];
  try {
    making = bySplits(parent, grid, names, options);
  } catch (error) {
    if ((error as DistError).code !== 'ERR_DIST_UNSUPPORTED') throw error;
    making = byLines(parent, grid, options);
  }
  const outcomes = await Promise.allSettled(making);
  const groups = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' && outcome.value) || []);
  const failed = outcomes.find((outcome) => outcome.status === 'rejected');
  if (!failed) return groups;
  await Promise.all(groups.map((group) => group !== parent && group.close()));
  throw failed.reason;
}
