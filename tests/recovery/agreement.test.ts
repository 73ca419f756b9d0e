// The agreement alone, under far more orders of messages, deaths and cuts than real processes could try.
import { expect, test } from 'vitest';
import { agree } from '../../packages/collectives/src/recovery/agreement.js';
import { createRandom } from '../../tools/chaos/random.mjs';

/** Gives the verdict of each rank, or `dead`. Events happen in a random order. */
async function simulate(random, size, deaths, cuts) {
  const ranks = [...Array(size).keys()];
  const ends = ranks.map(() =>
    ranks.map(() => ({ flying: [], arrived: [], lost: false, dropped: false, wake() {} })),
  );
  const budgets = ranks.map(() => Infinity);
  for (let count = 0; count < deaths; count++) budgets[random.below(size)] = random.below(6 * size);
  const dead = new Set();
  const sever = (from, to) => ends[to][from].flying.push('lost');
  const send = (from, to, message) => {
    if (dead.has(from)) return;
    if (budgets[from]-- > 0) return void ends[to][from].flying.push(message);
    dead.add(from);
    for (const peer of ranks) sever(from, peer);
  };
  const verdicts = ranks.map(() => undefined);
  for (const rank of ranks) {
    const receive = async (peer) => {
      const end = ends[rank][peer];
      while (!end.dropped && !end.lost && end.arrived.length === 0)
        await new Promise((wake) => Object.assign(end, { wake }));
      const message = end.dropped ? undefined : end.arrived.shift();
      if (!message) drop(peer);
      return message;
    };
    const drop = (peer) => {
      ends[rank][peer].dropped = true;
      send(rank, peer, undefined);
    };
    const part = (peer) => send(rank, peer, undefined) ?? receive(peer);
    agree({
      ...{ rank, size, receive, drop, part },
      send: (peer, verdict) => send(rank, peer, verdict),
      remaining: (members) => members.filter((peer) => !ends[rank][peer].dropped && !ends[rank][peer].lost),
      haveQuorum: async (members) => 2 * members.length > size,
    }).then((verdict) => verdicts.splice(rank, 1, verdict));
  }
  for (let left = cuts; ; ) {
    await new Promise(process.nextTick);
    if (left > 0 && random.chance(0.05)) {
      const [a, b] = random.shuffle(ranks);
      for (const [from, to] of [
        [a, b],
        [b, a],
      ])
        ends[to][from].flying = ['lost'];
      left--;
    }
    const busy = ends.flat().filter(({ flying }) => flying.length > 0);
    if (busy.length === 0) return verdicts.map((verdict, rank) => (dead.has(rank) ? 'dead' : verdict));
    const end = random.pick(busy);
    const event = end.flying.shift();
    if (event === 'lost') end.lost = true;
    else if (!end.lost) end.arrived.push(event);
    end.wake();
  }
}

test('all survivors reach one verdict that holds them all, whoever dies when', async () => {
  for (let seed = 0; seed < 1000; seed++) {
    const random = createRandom(seed);
    const verdicts = await simulate(random, random.between(2, 6), random.between(0, 3), 0);
    const living = verdicts.flatMap((verdict, rank) => (verdict === 'dead' ? [] : [rank]));
    for (const rank of living) {
      expect(verdicts[rank], `seed ${seed}`).toEqual(verdicts[living[0]]);
      expect(verdicts[rank].members, `seed ${seed}`).toContain(rank);
    }
  }
});

test('whichever links are cut, every rank ends, and of two groups with a quorum one holds the other', async () => {
  for (let seed = 0; seed < 1000; seed++) {
    const random = createRandom(seed);
    const verdicts = await simulate(random, random.between(3, 6), random.below(2), random.between(1, 6));
    expect(verdicts, `seed ${seed}`).not.toContain(undefined);
    const groups = verdicts
      .filter(({ quorum, members }, rank) => quorum && members.includes(rank))
      .map(({ members }) => members)
      .sort((a, b) => a.length - b.length);
    for (const [index, group] of groups.slice(1).entries()) {
      expect(group, `seed ${seed}`).toEqual(expect.arrayContaining(groups[index]));
    }
  }
});
