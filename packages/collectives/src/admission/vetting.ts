import { agreeOnTransports, needsFullOffers } from '../join/agreement.js';
import { conflict, type JoinFailure } from '../join/join-failure.js';
import { differenceOf } from '../join/offer.js';
import { VERSION } from '../join/peer-record.js';
import type { Session } from '../join/session.js';
import { proofFor, type Ticket } from './waiting-room.js';

export const otherRelease = (own: number, theirs: number): JoinFailure =>
  conflict(
    [],
    `this process joins with version ${own} of the protocol, but the group with ${theirs}. ` +
      'All ranks must run the same release of allranks.',
  );

export const fullGroup = (maxSize: number): JoinFailure => ({
  type: 'DistError',
  code: 'ERR_DIST_GROUP_FULL',
  text: `the group is full: its members have set maxSize to ${maxSize}. Try again when one has gone.`,
  ranks: [],
});

/** Why a newcomer cannot be in a group with these members, as far as that shows without connecting. */
export function objectionTo(
  ticket: Ticket,
  session: Session,
  ranks: readonly number[],
): JoinFailure | undefined {
  if (ticket.version !== VERSION) return otherRelease(ticket.version, VERSION);
  if (ticket.proof !== proofFor(ticket.id, session.settings.secret)) {
    return conflict(
      [],
      "this process does not have the group's secret. Give it the same ALLRANKS_SECRET or `secret`.",
    );
  }
  const offers = [...ranks.map((rank) => session.offers.get(rank)!), ticket.offer];
  const difference = differenceOf(ticket.offer, offers[0]);
  if (difference) {
    return conflict(
      [],
      `this process ${difference[0]}, but the group ${difference[1]}. All ranks must agree on that.`,
    );
  }
  if (needsFullOffers(offers)) return undefined;
  const oneHost = ranks.every((rank) => session.places.get(rank)!.host === ticket.place.host);
  try {
    agreeOnTransports([...ranks, nextRank(session)], offers, oneHost);
    return undefined;
  } catch (error) {
    const { name: type, code, message } = error as Error & { code: string };
    return { type, code, text: `it would be rank ${nextRank(session)}. ${message}`, ranks: [] };
  }
}

/** The first global rank that was never given. */
export const nextRank = ({ places }: Session): number => [...places.keys()].at(-1)! + 1;
