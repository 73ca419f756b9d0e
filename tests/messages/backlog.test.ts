// Sends that nobody receives yet wait at their sender, and hold up nothing else.
import { describe, expect, test } from 'vitest';
import { sharedJob } from './shared-job.js';

async function pileUp({ world, rank, state }, { count, length, distinctTags }) {
  [state.busy, state.other] = [await world.newGroup([0, 1]), await world.newGroup([0, 1])];
  state.tagOf = (index) => (distinctTags ? 100 + index : 100);
  if (rank !== 0) return;
  const all = new Int32Array(count * length).map((_, index) => index);
  state.sends = Array.from({ length: count }, (_, index) =>
    state.busy.send(all.subarray(index * length, (index + 1) * length), 1, {
      tag: state.tagOf(index),
      timeout: Infinity,
    }),
  );
}

/** Gives what has arrived, from calls that go the same way as the backlog. */
async function passBy({ rank, state }, name) {
  const group = state[name];
  await group.barrier();
  const [sum] = await group.allReduce(Int32Array.of(10 + rank));
  const broadcast = await group.broadcastObject(`from ${rank}`);
  const [short, long] = [1, 1e6].map((length) =>
    new Int32Array(length).map((_, index) => (rank === 0 ? index + 5 : 0)),
  );
  // In the other group, even the backlog's own tag is free.
  const options = { tag: name === 'busy' ? 7 : 100 };
  for (const data of [short, long])
    await (rank === 0 ? group.send(data, 1, options) : group.recv(data, 0, options));
  const object = await (rank === 0 ? group.sendObject({ name }, 1, options) : group.recvObject(0, options));
  return { sum, broadcast, short: short[0], long: long.at(-1), object: object?.value };
}

/** Gives the number of elements that are out of place. Distinct tags start with the last that was sent. */
async function drain({ rank, state: { busy, other, sends, tagOf } }, { count, length, distinctTags }) {
  const all = new Int32Array(count * length).fill(-1);
  const take = (index) =>
    busy.recv(all.subarray(index * length, (index + 1) * length), 0, { tag: tagOf(index) });
  if (rank === 0) {
    for (const send of sends) await send;
  } else {
    if (distinctTags) await take(--count);
    for (let start = 0; start < count; start += 1000) {
      const receives = Array.from({ length: Math.min(1000, count - start) }, (_, index) =>
        take(start + index),
      );
      for (const receive of receives) await receive;
    }
  }
  await Promise.all([busy.close(), other.close()]);
  return all.filter((value, index) => value !== index).length;
}

describe.each(['tcp', 'shm', 'unix'])('over %s', (backend) => {
  const jobOf = sharedJob(2, backend);

  test.each([
    ['80,000 short sends with one tag', { count: 80_000, length: 1, distinctTags: false }],
    ['80,000 short sends with a tag each', { count: 80_000, length: 1, distinctTags: true }],
    ['200 sends of 60 kB', { count: 200, length: 15_000, distinctTags: false }],
  ])('%s block no other group, no collective and no other tag', async (_, backlog) => {
    const job = await jobOf();
    await job.run(pileUp, backlog);
    for (const name of ['other', 'busy']) {
      const [, arrived] = await job.run(passBy, name);
      expect(arrived).toEqual({ sum: 21, broadcast: 'from 0', short: 5, long: 1e6 + 4, object: { name } });
    }
    const [, misplaced] = await job.run(drain, backlog);
    expect(misplaced).toBe(0);
  });
});
