// A message's slot is a user's tag, or kind * 2^56 + tag * 2^24 for a collective, whose tag counts the group's calls.
// That has 36 significant bits, so a number holds it exactly.

/** A collective's kind is its position here, plus one. */
const KINDS = [
  'gather',
  'allGather',
  'reduce',
  'allReduce',
  'scatter',
  'broadcast',
  'barrier',
  'allToAll',
] as const;

export type Kind = (typeof KINDS)[number];

/** Tags are below this, and wrap around. */
export const TAGS = 2 ** 32;

const [KIND_UNIT, TAG_UNIT] = [2 ** 56, 2 ** 24];

export const slotOf = (kind: Kind, tag: number): number =>
  (KINDS.indexOf(kind) + 1) * KIND_UNIT + tag * TAG_UNIT;

export const kindOf = (slot: number): Kind | undefined => KINDS[Math.floor(slot / KIND_UNIT) - 1];

/** Whether a user's message or a collective can have it. */
export const isSlot = (slot: number): boolean =>
  slot < TAGS || (kindOf(slot) !== undefined && slot % TAG_UNIT === 0);

/** The same for all collectives with one tag, so that two ranks in different ones meet and can be told so. */
export const laneOf = (slot: number): number => (slot < TAGS ? slot : -1 - (slot % KIND_UNIT) / TAG_UNIT);
