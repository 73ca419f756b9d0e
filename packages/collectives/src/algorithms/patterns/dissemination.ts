/*
 * In a round of dissemination every rank sends to the one a power of two away, once it has had the messages
 * of all earlier rounds. After ⌈log p⌉ rounds, in any order, each has heard from all. Binomial trees, Bruck's
 * algorithms and prefix sums use some or all of the same edges, so their data rides on these rounds and only
 * the remaining edges carry empty messages.
 */
import type { Builder, Span, Team } from '../../schedule/index.js';

/** What a rank does in one round. What it leaves out is an empty message. */
export interface Round {
  readonly send?: readonly Span[];
  readonly recv?: readonly Span[];
  /** Makes `recv` these pieces combined with what arrives. */
  readonly combineWith?: readonly Span[];
}

/** The rounds of one rank. */
export class Dissemination {
  /** The steps after which this rank has heard from all whom the rounds so far bring. */
  readonly heard: number[];

  /** @param heard - Steps whose news the rounds must spread too. */
  constructor(
    private readonly builder: Builder,
    private readonly team: Team,
    heard: readonly number[] = [],
  ) {
    this.heard = [...heard];
  }

  /** Sends `distance` places on, and receives from as far back. All rounds must go the same way round. */
  round(distance: number, { send = [], recv = [], combineWith }: Round = {}): void {
    const { builder, team, heard } = this;
    builder.send(team.peer(distance), send, heard);
    const from = team.peer(-distance);
    heard.push(combineWith ? builder.recvReduce(from, recv, combineWith) : builder.recv(from, recv));
  }
}

/** Rounds with no data. Returns the steps after which this rank has heard from all. */
export function disseminate(builder: Builder, team: Team, heard: readonly number[] = []): number[] {
  const rounds = new Dissemination(builder, team, heard);
  for (const distance of team.distances()) rounds.round(distance);
  return rounds.heard;
}

/** Lets all hear from all beside a chain, which carries data from each position to the next. */
export function confirmChain(builder: Builder, team: Team): void {
  if (team.size !== 2) disseminate(builder, team);
  else if (team.index === 0) builder.recv(team.at(1), []);
  else builder.send(team.at(0), []);
}
