import type { Builder } from '../../schedule/builder.js';
import type { Span } from '../../schedule/span.js';
import type { Team } from '../../schedule/team.js';

/**
 * The centre's part in a star: it receives from each other rank and then sends to each, which tells them
 * that all have called. A single other rank has nobody to hear about, so its message goes at once.
 *
 * @param receive - Receives from a rank, and returns the step that does.
 * @param reply - What a rank is sent.
 */
export function serveStar(
  builder: Builder,
  team: Team,
  receive: (peer: number) => number,
  reply: (peer: number) => readonly Span[],
): void {
  const peers = team.others();
  if (peers.length === 1) {
    builder.send(peers[0], reply(peers[0]));
    receive(peers[0]);
    return;
  }
  const heard = builder.join(peers.map(receive));
  for (const peer of peers) builder.send(peer, reply(peer), heard);
}

/** The part of any other rank in a star. */
export function visitStar(
  builder: Builder,
  centre: number,
  send: readonly Span[],
  recv: readonly Span[],
): void {
  builder.send(centre, send);
  builder.recv(centre, recv);
}
