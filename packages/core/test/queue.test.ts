import { expect, test } from 'vitest';
import { createRandom } from '../fuzz/mutation.mjs';
import { Directory } from '../src/portable/protocol/directory.js';
import { Queue } from '../src/portable/queue.js';

test('a queue gives the oldest item that fits, whichever have left, and however often', () => {
  const random = createRandom(1);
  const queue = new Queue<number>();
  const model: number[] = [];
  const places = [];
  for (let item = 0; item < 20_000; item++) {
    if (random(2) === 0 || model.length === 0) {
      places[item] = queue.add(item);
      model.push(item);
    } else if (random(3) === 0) expect(queue.shift()).toBe(model.shift());
    else {
      const [leaver] = model.splice(random(model.length), 1);
      for (let times = 0; times < 2; times++) places[leaver].leave();
    }
    const fits = (each) => each % 3 === 0;
    if (random(3) === 0) expect([queue.first, queue.find(fits)]).toEqual([model[0], model.find(fits)]);
  }
  expect(queue.toArray()).toEqual(model);
});

test('a directory keeps the values in use, and drops the idle ones', () => {
  const directory = new Directory(() => ({ idle: true }));
  for (let key = 0; key < 10_000; key++) directory.obtain(key).idle = key % 1000 > 0;
  expect(directory.values().filter(({ idle }) => !idle)).toHaveLength(10);
  expect(directory.values().length).toBeLessThan(100);
});
