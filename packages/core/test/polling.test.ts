import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Polling } from '../src/portable/executor/polling.js';

let now = 0;
let turns = [];
beforeEach(() => {
  turns = [];
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  vi.stubGlobal('setImmediate', (turn) => turns.push(turn));
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

/** Gives a function that awaits one operation, and counts the turns of the event loop, each of 0.1 ms. */
function poller(mayPoll = true) {
  const router = { framesReceived: 0, link: { mayPoll: () => mayPoll } };
  let pending = true;
  const polling = new Polling(router, { has: () => pending });
  return ({ frames = 0, settles = false } = {}) => {
    pending = true;
    polling.await(1);
    let count = 0;
    for (; turns.length > 0; count++) {
      now += 0.1;
      if (count < frames) router.framesReceived++;
      pending = !settles || count + 1 < frames;
      turns.shift()();
    }
    return count;
  };
}

test('turns the event loop while frames come, until the operation settles or they stop', () => {
  expect(poller()({ frames: 50, settles: true })).toBe(50);
  expect(poller()({ frames: 50 })).toBe(53);
});

test('leaves the event loop alone without a core to spare', () => {
  expect(poller(false)({ frames: 50 })).toBe(0);
});

test('sits out more and more operations while it is in vain', () => {
  const wait = poller();
  const polled = Array.from({ length: 31 }, (_, index) => index).filter(() => wait() > 0);
  expect(polled).toEqual([0, 2, 6, 14, 30]);
});
