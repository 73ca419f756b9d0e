import type { Builder, Span, Team } from '../../schedule/index.js';

/**
 * Passes every position's block once around the circle.
 *
 * @param own - Where this rank's block is read from.
 */
export function circulate(
  builder: Builder,
  team: Team,
  blockAt: (index: number) => Span,
  own = blockAt(team.index),
): void {
  let latest = own;
  // An empty block shares no memory with the step that received it, yet must not overtake that step.
  let heard: number[] = [];
  for (let step = 1; step < team.size; step++) {
    builder.send(team.peer(1), [latest], heard);
    latest = blockAt(team.ahead(-step));
    heard = [builder.recv(team.peer(-1), [latest])];
  }
}

/** Passes position 0's data along the circle to the last position. */
export function forwardAlong(builder: Builder, team: Team, data: Span): void {
  if (team.index > 0) builder.recv(team.peer(-1), [data]);
  if (team.index < team.size - 1) builder.send(team.peer(1), [data]);
}
