import { expect, test } from 'vitest';
import { classOf, shortestIn } from '../src/call/length-class.js';
import { buildForClass } from '../src/selection/build-schedule.js';
import { algorithmOf, type Call, requestsOf, topologyOf } from './checker/calls.js';
import { EVERY_ALGORITHM, prove } from './checker/prove.js';

test('classes cover all lengths without a gap, and are at most a sixteenth wide', () => {
  let longest = 0;
  while (longest < 2 ** 26 + 3) {
    const shortest = longest + 1;
    longest = classOf(shortest);
    expect([shortestIn(longest), classOf(longest)]).toEqual([shortest, longest]);
    expect(longest - shortest).toBeLessThan(longest / 16);
  }
  for (const length of [0, 2 ** 31, 2 ** 32 + 1]) expect(classOf(length)).toBe(length);
});

test.each(EVERY_ALGORITHM.filter(([collective]) => collective !== 'barrier'))(
  '%s %s is correct for each length of a class, from one schedule unless it packs',
  (collective, name) => {
    const algorithm = algorithmOf(collective, name);
    const size = name === 'twoRank' ? 2 : 5;
    const topology = topologyOf([0, 1, 0, 1, 1].slice(0, size));
    const callOf = (count: number): Call => {
      return { collective, size, count, root: 1, layouts: ['flat', 'list', 'inPlace'], topology };
    };
    // With the shortest chunk, the class's last passes are empty.
    for (const chunkBytes of [4, 132, 4096]) {
      const written = (count: number) =>
        requestsOf(callOf(count)).map((request) => buildForClass(request, algorithm, chunkBytes));
      for (const count of [65, 66, 67, 68]) prove(callOf(count), name, chunkBytes);
      if (algorithm.packs) expect(written(65)[0].block).toBeUndefined();
      else expect(JSON.stringify(written(65))).toBe(JSON.stringify(written(68)));
    }
  },
);
