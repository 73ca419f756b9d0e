import { transportTraits } from '@allranks/core';
import { listRanks } from '../call/wording.js';
import { say } from '../observe/debug-level.js';
import { describeOffers } from './agreement.js';
import type { BackendOffer } from './offer.js';

const MOST_NAMED = 4;

/** Whether this thread has been in a group for which the line was written. */
let explained = false;

function causeOf(ranks: readonly number[], offers: readonly BackendOffer[]): string {
  const lacking = ranks.filter((_, index) => offers[index].lack !== undefined);
  if (lacking.length === 0) return `no faster one is on all ranks: ${describeOffers(ranks, offers)}.`;
  const [first, ...others] = lacking;
  const cause = `rank ${first} ${offers[ranks.indexOf(first)].lack}`;
  if (others.length === 0) return cause;
  const rest = others.length > MOST_NAMED ? `${others.length} more ranks` : listRanks(others);
  return `${cause} No native one loads on ${rest} either.`;
}

/** Where `'auto'` has ended on a last resort, the group's first member says why. So a job has one line, not one a rank. */
export function explainLastResort(
  rank: number,
  ranks: readonly number[],
  offers: readonly BackendOffer[],
  transport: string,
): void {
  if (explained || !transportTraits(transport).lastResort) return;
  explained = true;
  if (rank !== ranks[0]) return;
  const cause = causeOf(ranks, offers);
  say(rank, `using the slower transport '${transport}', because ${cause} \`allranks doctor\` says more.`);
}
