import type { Schedule, Step } from '@allranks/core';

/** The arrays of both schedules: this rank's note, the notes of all, and bytes that mean nothing. */
const [OWN, ALL, BLANK, SINK] = [0, 1, 2, 3];

export const RADIX = 256;
const DIGITS = 5;

/** The elements that a rank sends to each peer and expects from each, by rank of the group. */
export interface Splits {
  readonly sent: Map<number, number>;
  readonly expected: Map<number, number>;
}

export function splitsOf(steps: readonly Step[]): Splits {
  const splits: Splits = { sent: new Map(), expected: new Map() };
  for (const { kind, peer, count, extent = count } of steps) {
    const side = kind === 'send' ? splits.sent : splits.expected;
    if (peer !== undefined) side.set(peer, (side.get(peer) ?? 0) + extent);
  }
  return splits;
}

/** Adds the rounds of Bruck's allGather, which start once all steps so far have finished. */
function gatherAfter(steps: Step[], rank: number, size: number, noteBytes: number): Schedule {
  let after = steps.map((_, index) => index);
  const at = (note: number) => ({ array: ALL, offset: note * noteBytes });
  for (let distance = 1; distance < size; distance *= 2) {
    const count = Math.min(distance, size - distance) * noteBytes;
    steps.push(
      { kind: 'send', peer: (rank + size - distance) % size, source: at(0), count, after },
      { kind: 'recv', peer: (rank + distance) % size, target: at(distance), count, after },
    );
    after = [steps.length - 2, steps.length - 1];
  }
  return { steps, passes: 1, stride: Math.max(RADIX, size * noteBytes), scratch: 0 };
}

/** Gathers all ranks' notes: this rank's own first, then those of the ranks after it, round the ring. */
export function notesSchedule(rank: number, size: number, noteBytes: number): Schedule {
  const [source, target] = [OWN, ALL].map((array) => ({ array, offset: 0 }));
  return gatherAfter([{ kind: 'copy', source, target, count: noteBytes, after: [] }], rank, size, noteBytes);
}

/**
 * Ends on no rank unless all agree. An executor compares only signatures and the lengths of messages, so each
 * split is spelt as messages whose lengths are its digits. Empty notes then make a barrier.
 */
export function gateSchedule(rank: number, size: number, { sent, expected }: Splits): Schedule {
  const spell = (split: number) =>
    Array.from({ length: DIGITS }, (_, place) => Math.floor(split / RADIX ** place) % RADIX);
  const [source, target] = [BLANK, SINK].map((array) => ({ array, offset: 0 }));
  const steps: Step[] = [];
  for (const [peer, split] of sent) {
    for (const count of spell(split)) steps.push({ kind: 'send', peer, source, count, after: [] });
  }
  for (const [peer, split] of expected) {
    for (const count of spell(split)) steps.push({ kind: 'recv', peer, target, count, after: [] });
  }
  return gatherAfter(steps, rank, size, 0);
}
