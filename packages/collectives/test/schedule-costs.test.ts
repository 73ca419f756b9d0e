// What schedules cost at real sizes: memory, messages, and bytes between hosts.
import type { Schedule } from '@allranks/core';
import { describe, expect, test } from 'vitest';
import { classOf } from '../src/call/length-class.js';
import type { Collective } from '../src/schedule/request.js';
import { fitTo } from '../src/selection/build-schedule.js';
import { planRequest } from '../src/selection/index.js';
import { type Call, requestOf, requestsOf, topologyOf } from './checker/calls.js';
import { EVERY_ALGORITHM } from './checker/prove.js';

const CHUNK = (128 * 1024) / 4;

function scheduleOf(call: Call, rank = 0) {
  const request = requestOf(call, rank);
  return fitTo(request, planRequest(request).schedule);
}

const sendsOf = ({ steps }: Schedule) => steps.filter(({ kind }) => kind === 'send');

/** The elements that one pass needs besides the caller's arrays. */
function memoryOf({ steps, scratch }: Schedule) {
  return steps.reduce((sum, { buffered, count }) => sum + (buffered ? count : 0), scratch);
}

/** The elements that a rank sends to each peer, over all passes. */
function traffic(schedule: Schedule) {
  return sendsOf(schedule).map(({ peer, count, extent = count }) => {
    let elements = 0;
    for (let pass = 0; pass < schedule.passes; pass++) {
      elements += Math.max(0, Math.min(count, extent - pass * schedule.stride));
    }
    return { peer: peer!, elements };
  });
}

test.each(EVERY_ALGORITHM)('%s %s needs little memory, however long the data', (collective, algorithm) => {
  const scale = /reduce|scan/i.test(collective) ? 'premultiply' : undefined;
  for (const size of algorithm === 'twoRank' ? [2] : [2, 7, 64]) {
    for (const count of [1, 1000, CHUNK / 8, CHUNK / 4, CHUNK + 1, 2 ** 24, 2 ** 33 + 1]) {
      for (const rank of [0, size >> 1, size - 1]) {
        const call: Call = { collective, algorithm, size, count, scale, exclusive: true, layouts: ['list'] };
        const schedule = scheduleOf(call, rank);
        expect(memoryOf(schedule)).toBeLessThanOrEqual(20 * CHUNK);
        expect(schedule.steps.length).toBeLessThanOrEqual(16 * size);
      }
    }
  }
});

test.each(EVERY_ALGORITHM.filter(([, name]) => name !== 'twoRank'))(
  '%s %s has O(p log p) steps and dependencies on 4,096 ranks',
  (collective, algorithm) => {
    const { steps } = scheduleOf({ collective, algorithm, size: 4096, count: 4, layouts: ['list'] });
    expect(steps.reduce((sum, { after }) => sum + 1 + after.length, 0)).toBeLessThan(4 * 4096 * 12);
  },
);

test.each([2, 3, 7, 64])('the allReduce that the table gives %i ranks needs little memory', (size) => {
  for (const count of [1, CHUNK, 4 * CHUNK, 4 * CHUNK + 1, 2 ** 24]) {
    expect(memoryOf(scheduleOf({ collective: 'allReduce', size, count }))).toBeLessThanOrEqual(20 * CHUNK);
  }
});

describe('passes', () => {
  test('are balanced for the longest of a class, and start on cache lines', () => {
    const { passes, stride } = scheduleOf({ collective: 'reduce', size: 2, count: 2 * CHUNK + 1 });
    expect(passes).toBe(3);
    expect(stride % 16).toBe(0);
    expect(classOf(2 * CHUNK + 1) - 2 * stride).toBeGreaterThan(0.99 * stride);
  });

  test('cut a ring into parts that start on cache lines', () => {
    const schedule = scheduleOf({ collective: 'allReduce', algorithm: 'ring', size: 7, count: 1_000_003 });
    expect(sendsOf(schedule).map(({ source }) => source!.offset % 16)).toEqual(new Array(12).fill(0));
  });
});

describe('on two ranks', () => {
  test('an allReduce is one exchange', () => {
    expect(scheduleOf({ collective: 'allReduce', size: 2, count: 2 }).steps).toMatchObject([
      { kind: 'send', after: [] },
      { kind: 'recvReduce', after: [0], buffered: true },
    ]);
  });

  test.each(['broadcast', 'reduce', 'gather', 'scatter', 'scan', 'allGather', 'allToAll'] as const)(
    'each rank of a %s starts with its only message',
    (collective) => {
      for (const rank of [0, 1]) {
        const schedule = scheduleOf({ collective, size: 2, count: 100 }, rank);
        expect(sendsOf(schedule)).toEqual([schedule.steps[0]]);
        expect(schedule.steps[0].after).toEqual([]);
      }
    },
  );
});

test('an uneven allToAll on one host sends each peer exactly one message, even an empty or a huge one', () => {
  const counts = [0, 0, 2 ** 30, 0, 0, 0, 0, 0, 0];
  const call: Call = { collective: 'allToAll', size: 3, count: 0, counts, uneven: true };
  expect(scheduleOf(call).passes).toBe(1);
  expect(sendsOf(scheduleOf(call)).map(({ count }) => count)).toEqual([0, 2 ** 30]);
  expect(sendsOf(scheduleOf(call, 1)).map(({ peer }) => peer)).toEqual([2, 0]);
});

test('an uneven allToAll between hosts sends a small block whole, and needs little memory in place', () => {
  const topology = topologyOf([0, 1, 2]);
  const call: Call = { collective: 'allToAll', size: 3, count: 1000, uneven: true, topology };
  expect(sendsOf(scheduleOf(call)).map(({ count }) => count)).toEqual([1000, 1000]);
  const huge = scheduleOf({ ...call, count: 2 ** 30, layouts: ['inPlace'] });
  expect(memoryOf(huge)).toBeLessThanOrEqual(4 * CHUNK);
  expect(huge.steps.length).toBeLessThanOrEqual(12);
});

describe('a coalesced allReduce', () => {
  const coalesced = (size: number, counts: number[]) =>
    scheduleOf({ collective: 'allReduce', size, count: 0, counts, coalesced: true });

  test('sends a thousand tiny arrays in one message, with large ones between them', () => {
    const counts = Array.from({ length: 1002 }, (_, index) => (index % 400 === 399 ? 10 * CHUNK : 10));
    expect(sendsOf(coalesced(2, counts)).map(({ count }) => count)).toEqual([10_000, CHUNK, CHUNK]);
  });

  test.each([2, 5])('needs little memory for many arrays of all sizes on %i ranks', (size) => {
    const counts = Array.from({ length: 2000 }, (_, index) => 1 + ((index * 7919) % 2 ** (index % 22)));
    expect(memoryOf(coalesced(size, counts))).toBeLessThanOrEqual(20 * CHUNK);
  });
});

describe.each([
  ['in blocks', [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2]],
  ['interleaved', [0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2]],
  ['uneven', [5, 9, 5, 5, 2, 5, 9, 5, 5, 9, 5, 5]],
])('with three hosts, %s,', (_, hosts) => {
  const count = 3 * 2 ** 20;
  const names = [...new Set(hosts)];

  /** The elements that enter and leave each host. */
  function flows(collective: Collective) {
    const entering = names.map(() => 0);
    const leaving = names.map(() => 0);
    for (const request of requestsOf({ collective, size: 12, count, root: 3, topology: topologyOf(hosts) })) {
      for (const { peer, elements } of traffic(planRequest(request).schedule)) {
        if (hosts[peer] === hosts[request.rank]) continue;
        entering[names.indexOf(hosts[peer])] += elements;
        leaving[names.indexOf(hosts[request.rank])] += elements;
      }
    }
    return { entering, leaving };
  }
  const inflow = (collective: Collective) => flows(collective).entering;
  const foreign = names.map((host) => count * hosts.filter((other) => other !== host).length);

  test('an allReduce loads a link as one rank of three would', () => {
    for (const elements of inflow('allReduce')) expect(elements / count).toBeCloseTo(4 / 3, 2);
  });

  test('a broadcast enters each other host once', () => {
    expect(inflow('broadcast')).toEqual(names.map((host) => (host === hosts[3] ? 0 : count)));
  });

  test('an allGather brings each foreign block once', () => {
    expect(inflow('allGather')).toEqual(foreign);
  });

  test('a reduceScatter sends one sum for each foreign block', () => {
    expect(flows('reduceScatter').leaving).toEqual(foreign);
  });

  test('a reduce leaves each other host once, and enters none twice', () => {
    const { entering, leaving } = flows('reduce');
    expect(leaving).toEqual(names.map((host) => (host === hosts[3] ? 0 : count)));
    expect(Math.max(...entering)).toBe(count);
  });
});
