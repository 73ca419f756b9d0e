import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Job, startRanks } from '../harness/ranks.js';

const SECRET = 'a-secret-that-no-log-may-show';

let job: Job;
beforeAll(async () => {
  job = await startRanks(3, {
    backend: 'tcp',
    init: { secret: SECRET },
    env: (rank) => ({ ALLRANKS_DEBUG: rank === 2 ? 'INFO' : undefined }),
  });
});
afterAll(() => job?.close());

test('stats counts the operations and bytes of each peer', async () => {
  const [sender, , receiver] = await job.run(async ({ world, rank }) => {
    const before = world.stats();
    await world.barrier();
    if (rank === 0) await world.send(new Uint8Array(100_000), 2);
    if (rank === 2) await world.recv(new Uint8Array(100_000), 'any');
    await world.barrier();
    return { before, after: world.stats() };
  });
  const grown = ({ before, after }, peer, key) => after.peers[peer][key] - before.peers[peer][key];
  expect(sender.after).toMatchObject({ operations: sender.before.operations + 3, pending: 0 });
  expect(sender.after.peers).toMatchObject(
    [1, 2].map((rank) => ({ rank, transport: 'tcp', connected: true })),
  );
  expect([0, 1].map((peer) => grown(sender, peer, 'operations'))).toEqual([2, 3]);
  expect([0, 1].map((peer) => grown(receiver, peer, 'operations'))).toEqual([3, 2]);
  expect(grown(sender, 0, 'bytesSent')).toBeLessThan(10_000);
  expect(grown(sender, 1, 'bytesSent')).toBeGreaterThan(100_000);
  expect(grown(receiver, 0, 'bytesReceived')).toBeGreaterThan(100_000);
  expect(sender.after.bytesSent).toBe(sender.after.peers[0].bytesSent + sender.after.peers[1].bytesSent);
});

test('a subscriber gets each start and end, and may call the library', async () => {
  const [, events] = await job.run(async ({ world, require, failure, sleep }) => {
    const channel = require('node:diagnostics_channel').channel('allranks:operation');
    const events = [];
    const listen = ({ error, ...event }) =>
      events.push({ ...event, code: error?.code, stats: world.stats() });
    channel.subscribe(listen);
    world.allReduce(new Float32Array(4), { op: 'max' }).waitSync();
    await failure(world.recv(new Uint8Array(1), 0, { tag: 9, timeout: 1 }));
    await sleep(0);
    channel.unsubscribe(listen);
    await world.barrier();
    return events;
  });
  const call = {
    rank: 1,
    group: 'default',
    name: 'allReduce',
    call: 'allReduce(float32[4], op max)',
    bytes: 16,
  };
  expect(events).toMatchObject([
    { phase: 'start', ...call },
    { phase: 'end', ...call, id: events[0].id, duration: expect.any(Number), code: undefined },
    { phase: 'start', call: 'recv(from rank 0, tag 9)' },
    { phase: 'end', id: events[2].id, code: 'ERR_DIST_TIMEOUT' },
  ]);
});

test('each level logs its share, with the rank and without the secret', async () => {
  const levels = await job.run(async ({ world, rank, allranks }) => {
    if (rank === 1) allranks.setDebugLevel('detail');
    const level = allranks.getDebugLevel();
    await world.scan(new Int32Array(2));
    allranks.setDebugLevel('off');
    await world.barrier();
    return level;
  });
  expect(levels).toEqual(['off', 'detail', 'info']);
  const [off, detail, info] = job.ranks;
  await expect
    .poll(() => detail.output, { timeout: 60_000 })
    .toMatch(/rank 1\] finished #\d+ scan\(int32\[2\]/);
  expect(detail.output).not.toContain('barrier');
  expect(info.output).toMatch(/^\[allranks [\d:.]+ rank 2\] opened group 'default': ranks 0, 1, 2 over tcp/m);
  expect(info.output).not.toContain('scan');
  expect(info.output + detail.output).not.toContain(SECRET);
  expect(off.output).toBe('');
});

test('wrong arguments are refused', async () => {
  const errors = await job.ranks[0].run(({ world, allranks, failure }) =>
    Promise.all(
      [
        () => allranks.setDebugLevel('loud'),
        () => world.breakpoint(3),
        () => world.breakpoint(0, { port: -1 }),
      ].map(failure),
    ),
  );
  expect(errors.map(({ name }) => name)).toEqual(Array(3).fill('RangeError'));
  expect(errors[0].message).toContain("'off', 'info' or 'detail', but got 'loud'");
});
