import { expect, test } from 'vitest';
import { echoOf, sourceOf } from '../src/join/echo.js';

const abort = (detail) => ({ kind: 'aborted', reporter: 5, ranks: [{ rank: 5 }], detail });
const reports = (length) =>
  Array.from({ length }, (_, rank) => ({ rank, entered: 4, finished: 0, signature: [2 ** 32 - 1, 0, 7, 9] }));
const timeout = (ranks) => ({ kind: 'timeout', reporter: 1, sequence: 3, ranks, detail: 'after 5 ms' });

test.each([
  timeout([...reports(2), { rank: 9 }]),
  timeout([]),
  { kind: 'died', reporter: 0, ranks: [{ rank: 2 }], detail: '' },
  abort('two\nlines; 1,2,3; ü'),
])('an echo holds the whole failure: $kind, $detail', (failure) => {
  expect(sourceOf(abort(echoOf(failure)))).toEqual(failure);
});

test('an echo of many ranks names them all, or is a plain abort', () => {
  const { kind, ranks } = sourceOf(abort(echoOf(timeout(reports(200)))));
  expect([kind, ranks]).toEqual(['timeout', reports(200).map(({ rank }) => ({ rank }))]);
  expect(echoOf(timeout(reports(1000)))).toBe('timeout on another network interface');
});

test('what holds for one rank alone is not passed on as a fact about the others', () => {
  expect(sourceOf(abort(echoOf({ ...abort(''), kind: 'expelled' })))).toBeUndefined();
});

test.each(['the loss is NaN', 'allranks-echo', 'allranks-echo died 0  x; ', 'allranks-echo odd 0   '])(
  'the reason %j is no echo',
  (reason) => expect(sourceOf(abort(reason))).toBeUndefined(),
);
