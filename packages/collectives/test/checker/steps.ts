// What the contract of `Schedule` says about a step, written apart from the code that builds schedules.
import { type Place, SCRATCH, type Schedule, type Step } from '@allranks/core';

export function lengthIn({ stride, passes }: Schedule, { count, extent = count }: Step, pass: number) {
  return pass < passes ? Math.max(0, Math.min(count, extent - pass * stride)) : 0;
}

export function startIn({ stride }: Schedule, { array, offset }: Place, pass: number) {
  return array === SCRATCH ? offset : offset + pass * stride;
}

export function receives({ kind }: Step) {
  return kind === 'recv' || kind === 'recvReduce';
}

/** The places that each kind of step needs. */
export const PLACES = {
  send: ['source'],
  recv: ['target'],
  recvReduce: ['source', 'target'],
  copy: ['source', 'target'],
  reduce: ['source', 'operand', 'target'],
  multiply: ['source', 'target'],
  divide: ['source', 'target'],
} as const;
