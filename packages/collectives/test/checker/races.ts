// What can be proved of one rank alone. With no race, every order of its steps gives the same values.
import { SCRATCH, type Schedule, type Step } from '@allranks/core';
import { lengthIn, PLACES, receives, startIn } from './steps.js';

interface Use {
  pass: number;
  writer: number;
  readers: number[];
}

/** Throws unless the steps are well formed, stay in bounds, and conflict only where they are ordered. */
export function checkRaces(schedule: Schedule, rank: number, size: number, lengths: number[]) {
  const { steps, passes, scratch } = schedule;
  if (!(Number.isInteger(passes) && passes >= 1)) throw new Error(`rank ${rank}: malformed passes`);
  const fail = (step: number, problem: string) => {
    throw new Error(`rank ${rank}, step ${step}: ${problem}`);
  };
  const malformed = steps.findIndex((step, index) => !isWellFormed(step, index, rank, size));
  if (malformed >= 0) fail(malformed, 'malformed');

  const uses: Use[][] = lengths.map(() => []);
  for (let pass = 0; pass < passes; pass++) {
    const scratchUses: Use[] = [];
    steps.forEach((step, index) => {
      const length = lengthIn(schedule, step, pass);
      if (length === 0) return;
      const follow = (earlier: number) => {
        if (earlier >= 0 && earlier !== index && !waitsFor(steps, index, earlier)) {
          fail(index, `race with step ${earlier}`);
        }
      };
      for (const role of PLACES[step.kind]) {
        const place = step[role]!;
        const start = startIn(schedule, place, pass);
        const limit = place.array === SCRATCH ? scratch : lengths[place.array];
        if (!(start >= 0 && start + length <= limit)) fail(index, 'out of bounds');
        if (step.target?.array === place.array) {
          const gap = Math.abs(step.target.offset - place.offset);
          if (gap > 0 && gap < length) fail(index, 'its ranges overlap in part');
        }
        const elements = place.array === SCRATCH ? scratchUses : uses[place.array];
        for (let at = start; at < start + length; at++) {
          elements[at] ??= { pass, writer: -1, readers: [] };
          const use = elements[at];
          if (use.pass !== pass && (role === 'target' || use.writer >= 0)) fail(index, 'passes overlap');
          follow(use.writer);
          if (role === 'target') {
            use.readers.forEach(follow);
            use.writer = index;
            use.readers.length = 0;
          } else {
            use.readers.push(index);
          }
        }
      }
    });
  }
}

/** Whether a chain of dependencies leads from step `later` back to step `earlier`. */
function waitsFor(steps: readonly Step[], later: number, earlier: number) {
  if (steps[later].after.includes(earlier)) return true;
  const reached = new Set([later]);
  for (const index of reached) {
    for (const next of steps[index].after) if (next >= earlier) reached.add(next);
    if (reached.has(earlier)) return true;
  }
  return false;
}

function isWellFormed(step: Step, index: number, rank: number, size: number) {
  const { kind, peer, count, after, buffered } = step;
  const hasPeer = peer !== undefined && Number.isInteger(peer) && peer >= 0 && peer < size && peer !== rank;
  return (
    Number.isInteger(count) &&
    count >= 0 &&
    (kind === 'send' || receives(step) ? hasPeer : peer === undefined) &&
    (!buffered || receives(step)) &&
    (count === 0 || PLACES[kind].every((role) => Number.isInteger(step[role]?.offset))) &&
    after.every((earlier) => earlier >= 0 && earlier < index)
  );
}
