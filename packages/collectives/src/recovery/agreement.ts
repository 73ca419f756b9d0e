/*
 * How survivors agree on who they are. It does no I/O of its own.
 *
 * A pass starts with a roll call, in which each rank tells the others whom it counts as members. Those that
 * answer with the same members are its proposal. Then each member in turn sends its estimate to the rest, who
 * adopt it, or go on without if the sender is lost. The first sender that lives gives everyone one estimate, and
 * later ones can only repeat it, so a sender that dies after telling only some does no harm. Passes are repeated
 * until one after the first has lost nobody, because the first may have waited long for a latecomer.
 *
 * A rank ends only after it has sent all that the others need from it, so nobody has to stay behind and help.
 *
 * Across a cut network ranks may hold different estimates. But a result was confirmed by each of its members in
 * a roll call, and a rank's members only ever get fewer, so no rank is counted towards the majority of two sides.
 */

/** Who goes on. */
export interface Verdict {
  /** Ranks of the old group, ascending. */
  readonly members: readonly number[];
  /** Whether no other set of ranks can be going on as well. */
  readonly quorum: boolean;
}

/** Ordered messages between the ranks of the old group. */
export interface Peers {
  readonly rank: number;
  readonly size: number;
  send(peer: number, verdict: Verdict): void;
  /** The peer's next message, or nothing if it is lost or dropped, or has dropped this rank. */
  receive(peer: number): Promise<Verdict | undefined>;
  /** Tells the peer that nothing more will come, and stops listening to it. */
  drop(peer: number): void;
  /** Those of these ranks that are neither dropped nor known to be lost by now. */
  remaining(ranks: readonly number[]): number[];
  /** Like {@link drop}, but waits until the peer has done the same. */
  part(peer: number): Promise<void>;
  /** Whether these members may go on without the rest. */
  haveQuorum(members: readonly number[]): Promise<boolean>;
}

const same = (a: readonly number[], b: readonly number[]) =>
  a.length === b.length && a.every((rank, index) => rank === b[index]);

async function callRoll(peers: Peers, members: readonly number[]): Promise<number[]> {
  const others = members.filter((rank) => rank !== peers.rank);
  for (const peer of others) peers.send(peer, { members, quorum: false });
  await Promise.all(
    others.map(async (peer) => {
      const answer = await peers.receive(peer);
      if (!answer || !same(answer.members, members)) peers.drop(peer);
    }),
  );
  return peers.remaining(members);
}

async function takeTurns(peers: Peers, members: readonly number[], proposal: Verdict): Promise<Verdict> {
  let estimate = proposal;
  for (const sender of members) {
    if (sender !== peers.rank) estimate = (await peers.receive(sender)) ?? estimate;
    else for (const peer of members) if (peer !== sender) peers.send(peer, estimate);
  }
  return estimate;
}

/** Gives the verdict, whose members may not include this rank. */
export async function agree(peers: Peers): Promise<Verdict> {
  let members: readonly number[] = Array.from({ length: peers.size }, (_, rank) => rank);
  for (let first = true; ; first = false) {
    const present = await callRoll(peers, members);
    const quorum = !first && same(present, members) && (await peers.haveQuorum(members));
    const verdict = await takeTurns(peers, members, { members: present, quorum });
    const others = members.filter((rank) => rank !== peers.rank);
    if (!first && same(verdict.members, members)) {
      // A rank that closed the old group any sooner would be taken for one that wants no part in the new.
      await Promise.all(others.map((peer) => peers.part(peer)));
      return verdict;
    }
    const kept = new Set(verdict.members);
    for (const peer of others) if (!kept.has(peer) || !kept.has(peers.rank)) peers.drop(peer);
    if (!kept.has(peers.rank)) return verdict;
    members = verdict.members;
  }
}
