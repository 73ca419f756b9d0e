// The binomial tree whose root is position 0. A position's parent is itself less its lowest set bit.
import type { Builder, Span, Team } from '../../schedule/index.js';

/** Whether this rank has a child `distance` places on. */
export function hasChildAt({ index, size }: Team, distance: number): boolean {
  return index % (2 * distance) === 0 && index + distance < size;
}

/** Whether this rank's parent is `distance` places back. */
export function hasParentAt({ index }: Team, distance: number): boolean {
  return index % (2 * distance) === distance;
}

/** The number of positions in the subtree of `index`: itself and those that follow it. */
export function subtreeSize({ size }: Team, index: number): number {
  return index === 0 ? size : Math.min(index & -index, size - index);
}

/**
 * Combines `pieces` towards the root, in place on every rank. Returns the steps after which this rank has
 * heard from its subtree.
 */
export function reduceUp(builder: Builder, team: Team, pieces: readonly Span[]): number[] {
  const heard: number[] = [];
  for (const distance of team.distances()) {
    if (hasChildAt(team, distance)) heard.push(builder.recvReduce(team.peer(distance), pieces));
    if (hasParentAt(team, distance)) builder.send(team.peer(-distance), pieces, heard);
  }
  return heard;
}

/** Copies the root's `pieces` to all, and with them the news of its steps `heard`. */
export function broadcastDown(
  builder: Builder,
  team: Team,
  pieces: readonly Span[],
  heard: readonly number[] = [],
): void {
  let after = heard;
  for (const distance of team.distances().reverse()) {
    if (hasParentAt(team, distance)) after = [builder.recv(team.peer(-distance), pieces)];
    if (hasChildAt(team, distance)) builder.send(team.peer(distance), pieces, after);
  }
}
