import { DistributedSampler } from '@allranks/collectives';
import { expect, test } from 'vitest';

const range = (length) => [...Array(length).keys()];
const shares = (samples, size, options = {}, epoch = 0) =>
  range(size).map((rank) => [...new DistributedSampler(samples, { rank, size }, options).indices(epoch)]);
const orderOf = (samples, seed, epoch) => shares(samples, 1, { seed }, epoch)[0];

test('deals like torch, and evens the shares by repeating or dropping', () => {
  const dealt = (...args) => shares(...args).join(' | ');
  expect(dealt(7, 3, { shuffle: false })).toBe('0,3,6 | 1,4,0 | 2,5,1');
  expect(dealt(7, 3, { shuffle: false, dropLast: true })).toBe('0,3 | 1,4 | 2,5');
  expect(dealt(2, 5, { shuffle: false })).toBe('0 | 1 | 0 | 1 | 0');
  expect(shares(0, 2)).toEqual([[], []]);
});

test('gives every sample to exactly one rank', () => {
  const all = shares(10_002, 3, { seed: 5 }, 2).flat();
  expect(all.sort((a, b) => a - b)).toEqual(range(10_002));
});

test("the ranks' batches together are those of one process", () => {
  const batchesOf = (rank, size) => new DistributedSampler(100, { rank, size }).batches(3, 24 / size);
  const parts = range(4).map((rank) => batchesOf(rank, 4));
  const whole = batchesOf(0, 1);
  expect(whole.map(({ length }) => length)).toEqual([24, 24, 24, 24, 4]);
  for (const [step, batch] of whole.entries()) {
    expect(new Set(parts.flatMap((part) => [...part[step]]))).toEqual(new Set(batch));
  }
});

test('after skip, the same ranks get the batches that were left', () => {
  for (const dropLast of [false, true]) {
    const sampler = new DistributedSampler(50, { rank: 2, size: 3 }, { dropLast });
    const batches = sampler.batches(1, 4);
    let skip = 0;
    for (const [step, batch] of batches.entries()) {
      skip += 3 * batch.length;
      expect(sampler.batches(1, 4, { skip })).toEqual(batches.slice(step + 1));
    }
  }
});

test('after skip, any number of ranks share the rest of the order equally', () => {
  const order = orderOf(23, 0, 4);
  for (const size of [1, 2, 5, 30]) {
    for (const skip of [0, 7, 22, 23, 99]) {
      const parts = range(size).map((rank) =>
        Uint32Array.from(
          new DistributedSampler(23, { rank, size }).batches(4, 5, { skip }).flatMap((batch) => [...batch]),
        ),
      );
      const rest = order.slice(skip);
      expect(parts.map(({ length }) => length)).toEqual(Array(size).fill(Math.ceil(rest.length / size)));
      expect(rest.map((_, at) => parts[at % size][Math.floor(at / size)])).toEqual(rest);
    }
  }
});

test('each seed and epoch has an order of its own, and always the same', () => {
  expect(orderOf(50, 1, 2)).toEqual(orderOf(50, 1, 2));
  const orders = range(3).flatMap((seed) => range(3).map((epoch) => orderOf(50, seed, epoch).join()));
  expect(new Set(orders).size).toBe(9);
});

test('all orders are about equally likely', () => {
  const counts = {};
  for (const epoch of range(1200)) {
    const order = orderOf(3, 0, epoch).join();
    counts[order] = (counts[order] ?? 0) + 1;
  }
  expect(Object.keys(counts)).toHaveLength(6);
  // 20.5 is chi-squared's 99.9th percentile for five degrees of freedom.
  expect(Object.values(counts).reduce((sum, count) => sum + (count - 200) ** 2 / 200, 0)).toBeLessThan(20.5);
});

test('refuses wrong arguments', () => {
  const group = { rank: 0, size: 2 };
  expect(() => new DistributedSampler([1, 2], group)).toThrow(/samples must be a number/);
  expect(() => new DistributedSampler(4)).toThrow(/group.size must be a number/);
  expect(() => new DistributedSampler(4, { rank: 2, size: 2 })).toThrow(/group.rank .* from 0 to 1/);
  expect(() => new DistributedSampler(4, group, { seed: 0.5 })).toThrow(/seed must be an integer/);
  expect(() => new DistributedSampler(4, group, { drop_last: true })).toThrow(/no option 'drop_last'/);
  expect(() => new DistributedSampler(4, group).indices()).toThrow(/epoch must be a number/);
  expect(() => new DistributedSampler(4, group).batches(0, 0)).toThrow(/batchSize/);
  expect(() => new DistributedSampler(4, group).batches(0, 1, { skip: -1 })).toThrow(/skip must be/);
  expect(() => new DistributedSampler(4, group).batches(0, 1, { start: 1 })).toThrow(/no option 'start'/);
});

test('indices can be the callback of map', () => {
  const sampler = new DistributedSampler(9, { rank: 0, size: 2 });
  expect([3, 4].map(sampler.indices, sampler)).toEqual([sampler.indices(3), sampler.indices(4)]);
});

test('batches follow the indices of a subclass, also after skip', () => {
  class Backwards extends DistributedSampler {
    indices(epoch) {
      return super.indices(epoch).reverse();
    }
  }
  const sampler = new Backwards(10, { rank: 0, size: 2 }, { shuffle: false });
  expect(sampler.batches(0, 2).join(' | ')).toBe('8,6 | 4,2 | 0');
  expect(sampler.batches(0, 2, { skip: 4 }).join(' | ')).toBe('4,2 | 0');
});
