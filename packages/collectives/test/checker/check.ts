import { SCRATCH, type Schedule } from '@allranks/core';
import type { Request } from '../../src/schedule/request.js';
import { checkRaces } from './races.js';
import { checkResults, type Memory } from './results.js';
import { matchMessages, runTogether } from './run.js';
import { lengthIn, receives, startIn } from './steps.js';
import { Terms, UNSET } from './terms.js';

/** Throws unless the schedules of all ranks together are a correct way to run the requests. */
export function check(requests: Request[], schedules: Schedule[]) {
  const lengths = requests.map(arrayLengths);
  for (const [rank, schedule] of schedules.entries()) {
    checkRaces(schedule, rank, schedules.length, lengths[rank]);
  }
  const partners = matchMessages(schedules);

  const terms = new Terms();
  const before = lengths.map((arrays) =>
    arrays.map((length) => new Array(length).fill(UNSET).map(() => terms.input())),
  );
  const memory = before.map((arrays) => arrays.map((array) => array.slice()));
  const evaluate = evaluator(schedules, partners, terms, memory);
  const news = newsTracker(schedules, partners);
  runTogether(schedules, partners, 1, (rank, pass, step) => {
    evaluate(rank, pass, step);
    if (pass === 0) news.spread(rank, step);
  });
  if (schedules.some(({ passes }) => passes > 1)) runTogether(schedules, partners, 3);
  checkResults(requests, terms, before, memory);
  news.checkComplete();
}

function arrayLengths({ inputs, outputs }: Request) {
  const lengths: number[] = [];
  for (const { array, offset, count } of [...inputs, ...outputs]) {
    lengths[array] = Math.max(lengths[array] ?? 0, offset + count);
  }
  return Array.from(lengths, (length) => length ?? 0);
}

/** Performs steps on terms. */
function evaluator(schedules: Schedule[], partners: number[][], terms: Terms, memory: Memory) {
  const scratch: number[][][] = schedules.map(() => []);
  // A sender may be a pass ahead of a buffered receive, so each step's messages wait by pass.
  const sent: number[][][][] = schedules.map(() => []);

  return (rank: number, pass: number, index: number) => {
    const schedule = schedules[rank];
    const step = schedule.steps[index];
    const length = lengthIn(schedule, step, pass);
    if (length === 0) return;
    scratch[rank][pass] ??= new Array(schedule.scratch).fill(UNSET);
    sent[rank][pass] ??= [];
    const arrayOf = (array: number) => (array === SCRATCH ? scratch[rank][pass] : memory[rank][array]);
    const read = (place = step.source!) => {
      const array = arrayOf(place.array);
      const start = startIn(schedule, place, pass);
      const values: number[] = [];
      for (let at = start; at < start + length; at++) values.push(array[at]);
      if (values.includes(UNSET)) throw new Error(`rank ${rank}, step ${index}: reads unset scratch`);
      return values;
    };
    const combinedWith = (other: number[]) => read().map((term, at) => terms.combine(term, other[at]));
    const message = () => sent[step.peer!][pass][partners[rank][index]];
    const result = () => {
      switch (step.kind) {
        case 'recv':
          return message();
        case 'recvReduce':
          return combinedWith(message());
        case 'reduce':
          return combinedWith(read(step.operand));
        case 'multiply':
          return read().map((term) => terms.multiply(term, rank));
        case 'divide':
          return read().map((term) => terms.divide(term, schedule.divisor!));
        default:
          return read();
      }
    };
    const values = result();
    if (step.kind === 'send') {
      sent[rank][pass][index] = values;
      return;
    }
    const target = arrayOf(step.target!.array);
    const start = startIn(schedule, step.target!, pass);
    for (let at = 0; at < length; at++) target[start + at] = values[at];
  };
}

/** Follows whom each step has heard from, a bit for each rank. A send tells its own rank nothing. */
function newsTracker(schedules: Schedule[], partners: number[][]) {
  const byStep: bigint[][] = schedules.map(({ steps }) => new Array(steps.length));
  const self = schedules.map((_, rank) => 1n << BigInt(rank));
  const byRank = [...self];
  return {
    spread(rank: number, index: number) {
      const step = schedules[rank].steps[index];
      let heard = self[rank];
      for (const earlier of step.after) heard |= byStep[rank][earlier];
      if (receives(step)) {
        heard |= byStep[step.peer!][partners[rank][index]];
        byRank[rank] |= heard;
      }
      byStep[rank][index] = heard;
    },
    checkComplete() {
      const everyone = (1n << BigInt(schedules.length)) - 1n;
      const rank = byRank.findIndex((heard) => heard !== everyone);
      if (rank < 0) return;
      throw new Error(
        `rank ${rank} has not heard from rank ${self.findIndex((bit) => !(byRank[rank] & bit))}`,
      );
    },
  };
}
