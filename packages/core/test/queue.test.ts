import { expect, test } from 'vitest';
import { createRandom } from '../fuzz/mutation.mjs';
import { Queue } from '../src/portable/protocol/queue.js';

test('gives the oldest item that fits, whichever have left', () => {
  const random = createRandom(1);
  const queue = new Queue<number>();
  const model: number[] = [];
  for (let item = 0; item < 20_000; item++) {
    if (random(2) === 0 || model.length === 0) {
      queue.add(item);
      model.push(item);
    } else queue.delete(model.splice(random(2) * random(model.length), 1)[0]);
    const fits = (each) => each % 3 === 0;
    if (random(3) === 0) expect([queue.first, queue.find(fits)]).toEqual([model[0], model.find(fits)]);
  }
});
