import type { Builder, Span, Team } from '../../schedule/index.js';

/** What the centre of a star does with each other rank. What is left out is an empty message. */
interface Service {
  /** Returns the step that receives. */
  receive?(peer: number): number;
  reply?(peer: number): readonly Span[];
}

/**
 * The centre's part in a star: it receives from each other rank and then sends to each, which tells them
 * that all have called. A single other rank has nobody to hear about, so its message goes at once.
 */
export function serveStar(
  builder: Builder,
  team: Team,
  { receive = (peer) => builder.recv(peer, []), reply = () => [] }: Service = {},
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
