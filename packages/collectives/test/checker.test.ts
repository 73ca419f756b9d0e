// The checker's proofs are worth something only if it rejects what is wrong.
import { SCRATCH, type Schedule, type Step } from '@allranks/core';
import { expect, test } from 'vitest';
import { type Call, requestsOf, schedulesOf } from './checker/calls.js';
import { check } from './checker/check.js';

type Edit = (step: Step, rank: number, index: number) => Partial<Step> | false;

/** Checks a real algorithm, with chunks of 4 elements, after damaging it. */
function damaged(call: Call, name: string, edit: Edit, overrides: Partial<Schedule> = {}) {
  const requests = requestsOf(call);
  const schedules = schedulesOf(requests, name, 16);
  check(requests, schedules);
  const broken = schedules.map((schedule, rank) => ({
    ...schedule,
    ...overrides,
    steps: schedule.steps.map((step, index) => ({ ...step, ...edit(step, rank, index) })),
  }));
  return () => check(requests, broken);
}

/** Checks schedules of one pass over one element, written out here. */
function written(call: Call, stepsOf: (rank: number) => Partial<Step>[]) {
  const requests = requestsOf(call);
  const schedules = requests.map(({ rank }) => ({
    steps: stepsOf(rank).map((step) => ({ count: 1, after: [], ...step }) as Step),
    passes: 1,
    stride: 1,
    scratch: 2,
  }));
  return () => check(requests, schedules);
}

const data = { array: 0, offset: 0 };
const scratch = (offset: number) => ({ array: SCRATCH, offset });
const allReduce = (size: number, count = 4): Call => ({ collective: 'allReduce', size, count });
const unchanged = () => false as const;

test('finds the deadlock of an exchange in place that is not buffered', () => {
  expect(damaged(allReduce(2), 'twoRank', () => ({ buffered: false }))).toThrow(/deadlock/);
});

test('finds the deadlock of ranks that all receive before they send', () => {
  const steps = (rank: number): Partial<Step>[] => [
    { kind: 'recv', peer: 1 - rank, count: 0 },
    { kind: 'send', peer: 1 - rank, count: 0, after: [0] },
  ];
  expect(written({ collective: 'barrier', size: 2, count: 0 }, steps)).toThrow(/deadlock/);
});

test.each(['ring', 'halvingDoubling', 'recursiveDoubling'])('finds any lost dependency of %s', (name) => {
  const [, { steps }] = schedulesOf(requestsOf(allReduce(4)), name, 16);
  const dependent = [...steps.keys()].filter((index) => steps[index].after.length > 0);
  expect(dependent.length).toBeGreaterThan(2);
  for (const victim of dependent) {
    const edit: Edit = (_, rank, index) => rank === 1 && index === victim && { after: [] };
    expect(damaged(allReduce(4), name, edit)).toThrow(/race with step/);
  }
});

test('finds passes that touch the same elements', () => {
  expect(damaged(allReduce(2, 8), 'twoRank', () => ({ extent: 7 }), { stride: 3 })).toThrow(/passes overlap/);
});

test('finds data that no pass reaches', () => {
  expect(damaged(allReduce(2, 8), 'twoRank', unchanged, { passes: 1 })).toThrow(/wrong result at 4/);
});

test('finds messages of the wrong length, in any pass', () => {
  const shorten = (change: Partial<Step>) =>
    damaged(allReduce(2, 8), 'twoRank', ({ kind }) => kind === 'send' && change);
  expect(shorten({ count: 3 })).toThrow(/lengths differ in pass 0/);
  expect(shorten({ extent: 7 })).toThrow(/lengths differ in pass 1/);
});

test('finds messages that nobody sends or receives', () => {
  const barrier: Call = { collective: 'barrier', size: 2, count: 0 };
  const only = (kind: Step['kind']) => written(barrier, (rank) => [{ kind, peer: 1 - rank, count: 0 }]);
  expect(only('send')).toThrow(/unmatched send/);
  expect(only('recv')).toThrow(/unmatched receive/);
});

test('finds a contribution that is lost', () => {
  const edit: Edit = ({ kind }, rank) => rank === 1 && kind === 'recvReduce' && { kind: 'recv' };
  expect(damaged(allReduce(3), 'ring', edit)).toThrow(/wrong result/);
});

test('finds a contribution that counts twice', () => {
  const steps = (): Partial<Step>[] => [{ kind: 'reduce', source: data, operand: data, target: data }];
  expect(written(allReduce(1, 1), steps)).toThrow(/wrong result/);
});

test('finds a wrong divisor and a missing factor', () => {
  const average = damaged({ ...allReduce(3), scale: 'average' }, 'ring', unchanged, { divisor: 2 });
  expect(average).toThrow(/wrong result/);
  const edit: Edit = ({ kind }, rank) => rank === 2 && kind === 'multiply' && { kind: 'copy' };
  expect(damaged({ ...allReduce(3), scale: 'premultiply' }, 'ring', edit)).toThrow(/wrong result/);
});

test('finds ranks that add the same contributions in different orders', () => {
  const steps = (rank: number): Partial<Step>[] => [
    { kind: 'send', peer: (rank + 1) % 3, source: data },
    { kind: 'send', peer: (rank + 2) % 3, source: data },
    { kind: 'recvReduce', peer: (rank + 1) % 3, source: data, target: scratch(0) },
    { kind: 'recv', peer: (rank + 2) % 3, target: scratch(1) },
    { kind: 'reduce', source: scratch(0), operand: scratch(1), target: data, after: [0, 1, 2, 3] },
  ];
  expect(written(allReduce(3, 1), steps)).toThrow(/other bits than rank 0/);
});

test('finds an input that was used as scratch memory', () => {
  const inPlace = (place: Step['source']) => (place?.array === SCRATCH ? data : place);
  const edit: Edit = ({ source, target }) => ({ source: inPlace(source), target: inPlace(target) });
  expect(damaged({ collective: 'reduce', size: 3, count: 4 }, 'chain', edit)).toThrow(
    /rank 2: changed array/,
  );
});

test('finds scratch memory that is too small or read before it is written', () => {
  const reduce: Call = { collective: 'reduce', size: 3, count: 4 };
  expect(damaged(reduce, 'chain', unchanged, { scratch: 3 })).toThrow(/out of bounds/);
  const steps = (): Partial<Step>[] => [{ kind: 'copy', source: scratch(0), target: data }];
  expect(written(allReduce(1, 1), steps)).toThrow(/unset scratch/);
});

test('finds a root that hears from nobody', () => {
  const steps = (rank: number): Partial<Step>[] => [
    rank === 0 ? { kind: 'send', peer: 1, source: data } : { kind: 'recv', peer: 0, target: data },
  ];
  const broadcast = written({ collective: 'broadcast', size: 2, count: 1 }, steps);
  expect(broadcast).toThrow('rank 0 has not heard from rank 1');
});

test('finds rounds of a barrier that do not wait for each other', () => {
  const barrier = damaged({ collective: 'barrier', size: 4, count: 0 }, 'dissemination', () => ({
    after: [],
  }));
  expect(barrier).toThrow(/has not heard/);
});

test('finds a message to oneself and a dependency on a later step', () => {
  expect(damaged(allReduce(2), 'twoRank', (_, rank) => ({ peer: rank }))).toThrow(/malformed/);
  expect(damaged(allReduce(2), 'twoRank', () => ({ after: [1] }))).toThrow(/malformed/);
});
