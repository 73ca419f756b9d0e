// Runs all ranks' schedules together, on the least that an executor may offer.
import type { Schedule } from '@allranks/core';
import { lengthIn, receives } from './steps.js';

/** For each rank and step that sends or receives, the peer's step that it meets. */
export function matchMessages(schedules: Schedule[]): number[][] {
  const partners = schedules.map(({ steps }) => steps.map(() => -1));
  const sends = new Map<number, number[]>();
  const size = schedules.length;
  schedules.forEach(({ steps }, rank) => {
    for (let index = steps.length - 1; index >= 0; index--) {
      if (steps[index].kind !== 'send') continue;
      const key = rank * size + steps[index].peer!;
      if (!sends.get(key)?.push(index)) sends.set(key, [index]);
    }
  });
  schedules.forEach((schedule, rank) => {
    schedule.steps.forEach((step, index) => {
      if (!receives(step)) return;
      const peer = step.peer!;
      const send = sends.get(peer * size + rank)?.pop();
      if (send === undefined) throw new Error(`rank ${rank}, step ${index}: unmatched receive`);
      const sender = schedules[peer];
      for (let pass = 0; pass < Math.max(schedule.passes, sender.passes); pass++) {
        if (lengthIn(schedule, step, pass) !== lengthIn(sender, sender.steps[send], pass)) {
          throw new Error(`rank ${rank}, step ${index}: lengths differ in pass ${pass}`);
        }
      }
      partners[rank][index] = send;
      partners[peer][send] = index;
    });
  });
  for (const [key, left] of sends) {
    if (left.length > 0) throw new Error(`rank ${Math.floor(key / size)}, step ${left[0]}: unmatched send`);
  }
  return partners;
}

const DONE = -1;

/**
 * Calls `perform` for every step of every pass, in an order that could happen with `window` passes under way
 * on each rank, or throws if the ranks deadlock. A send ends only together with its receive, or if that is
 * `buffered`, once the receiver has started the pass. A step that can run stays so, so one order decides.
 */
export function runTogether(
  schedules: Schedule[],
  partners: number[][],
  window: number,
  perform: (rank: number, pass: number, step: number) => void = () => {},
) {
  const ranks = schedules.map(({ steps }) => {
    const dependents: number[][] = steps.map(() => []);
    const waits = steps.map(({ after }) => after.length);
    steps.forEach(({ after }, index) => {
      for (const earlier of after) dependents[earlier].push(index);
    });
    // `open` holds, for each started pass and step, its open dependencies or DONE.
    return { dependents, waits, open: [] as number[][], left: [] as number[], oldest: 0 };
  });
  const candidates: number[] = [];

  function startPasses(rank: number) {
    const state = ranks[rank];
    const { steps, passes } = schedules[rank];
    for (;;) {
      while (state.left[state.oldest] === 0) state.oldest++;
      const pass = state.open.length;
      if (pass >= Math.min(passes, state.oldest + window)) return;
      state.open.push(state.waits.slice());
      state.left.push(steps.length);
      steps.forEach(({ after, buffered, peer }, index) => {
        if (after.length === 0) candidates.push(rank, pass, index);
        if (buffered) candidates.push(peer!, pass, partners[rank][index]);
      });
    }
  }

  function finish(rank: number, pass: number, index: number) {
    const { open, left, dependents } = ranks[rank];
    perform(rank, pass, index);
    open[pass][index] = DONE;
    for (const next of dependents[index]) if (--open[pass][next] === 0) candidates.push(rank, pass, next);
    if (--left[pass] === 0) startPasses(rank);
  }

  function attempt(index: number, pass: number, rank: number) {
    if (ranks[rank].open[pass]?.[index] !== 0) return;
    const step = schedules[rank].steps[index];
    if (step.peer === undefined || (pass > 0 && lengthIn(schedules[rank], step, pass) === 0)) {
      finish(rank, pass, index);
      return;
    }
    const partner = partners[rank][index];
    const theirs = ranks[step.peer].open[pass]?.[partner];
    if (step.kind !== 'send') {
      if (theirs === DONE) finish(rank, pass, index);
      else if (theirs === 0) candidates.push(step.peer, pass, partner);
    } else if (theirs === 0 || (theirs !== undefined && schedules[step.peer].steps[partner].buffered)) {
      finish(rank, pass, index);
      candidates.push(step.peer, pass, partner);
    }
  }

  for (let rank = 0; rank < ranks.length; rank++) startPasses(rank);
  while (candidates.length > 0) attempt(candidates.pop()!, candidates.pop()!, candidates.pop()!);
  const stuck = ranks.findIndex(({ oldest }, rank) => oldest < schedules[rank].passes);
  if (stuck >= 0) throw new Error(`deadlock: rank ${stuck} never ends pass ${ranks[stuck].oldest}`);
}
