import { expect, onTestFinished, test, vi } from 'vitest';
import { keepAlive, LazyTimer } from '../src/portable/timer.js';

test('a lazy timer expires, though an earlier one was made under fake timers', async () => {
  vi.useFakeTimers();
  new LazyTimer(1000, () => {}).stop();
  onTestFinished(keepAlive());
  expect(vi.getTimerCount()).toBe(1);
  vi.useRealTimers();
  await new Promise((expire) => new LazyTimer(30, expire));
});
