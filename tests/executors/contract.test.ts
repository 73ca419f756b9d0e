// The contract of docs/executors.md, on every kind of executor.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { blamed } from './member.js';
import { connectMembers } from './members.js';

const GRACE = 300;
const HEARTBEAT = 1500;

const send = (peer) => ['send', peer];
const recv = (peer) => ['recv', peer];
const add = (peer) => ['recvReduce', peer];

/** The steps of a sum over the ranks of a group, by way of rank 0. */
function sum(rank, size = 3) {
  const others = Array.from({ length: size - 1 }, (_, at) => at + 1);
  return rank === 0 ? [...others.map(add), ...others.map(send)] : [send(0), recv(0)];
}

const outcomes = (members, name) => Promise.all(members.map((member) => member.outcome(name)));
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });
const failed = (member, failure) =>
  until(async () => expect(blamed(await member.channel(1, 'failure'))).toBe(failure));

/** Sums 10 from rank 0 and 11 from rank 1 on a new channel of the two. */
async function expectPairWorks(members) {
  const pair = members.slice(0, 2);
  for (const [rank, member] of pair.entries()) {
    await member.open(9, [0, 1]);
    await member.run('pair', sum(rank, 2), { id: 9, value: 10 + rank });
  }
  expect(await outcomes(pair, 'pair')).toEqual([21, 21]);
}

describe.each([
  { backend: 'tcp', answersWhileBlocked: true },
  { backend: 'shm', answersWhileBlocked: true },
  { backend: 'unix', answersWhileBlocked: false },
  { backend: 'buffers-tcp', answersWhileBlocked: true },
  { backend: 'buffers-unix', answersWhileBlocked: false },
])('on $backend', ({ backend, answersWhileBlocked }) => {
  /** A row of the contract. `body` is given the members. */
  const row = (name, body, options?) =>
    test.concurrent(name, async (context) => body(await connectMembers(context, backend, options)));

  describe.concurrent('order', () => {
    row('collectives run in the order of their calls, also on one array', async (members) => {
      for (const [rank, member] of members.entries()) {
        member.run('A', sum(rank), { value: rank + 1 });
        member.run('B', sum(rank), { on: 'A' });
        member.run('C', sum(rank), { on: 'A' });
      }
      expect(await outcomes(members, 'C')).toEqual([54, 54, 54]);
    });

    row('messages on one slot arrive in order, whatever their lengths', async ([a, b]) => {
      const counts = [100_000, 1, 300, 240, 241, 1];
      for (const [at, count] of counts.entries()) a.transfer(at, 'send', 1, { value: at + 1, count });
      for (const [at, count] of counts.entries()) b.transfer(at, 'recv', 0, { count });
      expect(await Promise.all(counts.map((_, at) => b.outcome(at)))).toEqual([1, 2, 3, 4, 5, 6]);
    });

    row('a collective that waits holds up neither messages nor other channels', async (members) => {
      const [a, b] = members;
      a.run('A', sum(0));
      a.transfer('message', 'send', 1, { value: 7 });
      b.transfer('message', 'recv', 0);
      expect(await b.outcome('message')).toBe(7);
      await expectPairWorks(members);
      expect(a.isPending('A')).toBe(true);
    });
  });

  describe.concurrent("a failure's reach", () => {
    const ways = {
      'is cancelled': ['aborted 0', (a) => [a.run('B', sum(0)), a.cancel('B')]],
      'times out': ['timeout 1 2', (a) => a.run('B', sum(0), { timeout: 1 })],
      'follows abortNext': ['aborted 0', (a) => [a.channel(1, 'abortNext', 'enough'), a.run('B', sum(0))]],
    };
    for (const [way, [failure, start]] of Object.entries(ways)) {
      row(`a collective that ${way} fails its channel from there on, and no earlier one`, async (members) => {
        const [a, ...others] = members;
        a.run('A', sum(0), { value: 1 });
        a.transfer('message', 'recv', 1);
        start(a);
        a.run('C', sum(0));
        for (const name of ['B', 'C', 'message']) expect(await a.outcome(name)).toBe(failure);
        // The others hear of it while they are idle, and only then make the earlier call.
        for (const [at, member] of others.entries()) {
          await failed(member, failure);
          member.run('A', sum(at + 1), { value: at + 2 });
          member.run('B', sum(at + 1));
          member.transfer('message', 'send', 0);
        }
        expect(await outcomes(members, 'A')).toEqual([6, 6, 6]);
        for (const name of ['B', 'message']) expect(await outcomes(others, name)).toEqual([failure, failure]);
        await expectPairWorks(members);
      });
    }

    row('calls that differ fail from there on, and no earlier one', async (members) => {
      const [a, b, c] = members;
      a.run('A', [recv(2)]);
      a.run('B', [recv(1)], { word: 5 });
      b.run('A', []);
      b.run('B', [send(0), recv(0)], { word: 6 });
      expect(await outcomes([a, b], 'B')).toEqual(['mismatch 0 1', 'mismatch 0 1']);
      const { sequence, ranks } = await b.failureOf('B');
      expect([sequence, ...ranks.map(({ signature }) => signature[0])]).toEqual([1, 5, 6]);
      c.run('A', [send(0)], { value: 8 });
      expect(await a.outcome('A')).toBe(8);
    });

    row('calls that differ are found when the ranks only wait for each other', async ([a, b]) => {
      a.run('A', [recv(1)], { word: 5 });
      b.run('A', [recv(0)], { word: 6 });
      expect(await outcomes([a, b], 'A')).toEqual(['mismatch 0 1', 'mismatch 0 1']);
    });

    row('abort fails what its caller has not finished, and spares what it has', async ([a, b]) => {
      a.run('A', [send(1)], { value: 4 });
      await a.outcome('A');
      a.run('B', [recv(1)]);
      a.channel(1, 'abort', 'enough');
      await failed(b, 'aborted 0');
      b.run('A', [recv(0)]);
      b.run('B', [send(0)]);
      expect(await b.outcome('A')).toBe(4);
      for (const member of [a, b]) {
        expect(await member.failureOf('B')).toMatchObject({ kind: 'aborted', reporter: 0, detail: 'enough' });
      }
    });

    row('an earlier collective can still fail after a later one', async ([a, b]) => {
      for (const name of ['A', 'B']) a.run(name, [recv(1)]);
      a.cancel('B');
      await failed(b, 'aborted 0');
      b.channel(1, 'abort', 'enough');
      expect([await a.outcome('A'), await a.outcome('B')]).toEqual(['aborted 1', 'aborted 0']);
    });

    row('a failure waits for a member that opens the channel later', async ([a, b]) => {
      a.open(2, [0, 1]);
      a.channel(2, 'abort', 'early');
      a.transfer('message', 'send', 1);
      b.transfer('message', 'recv', 0);
      await b.outcome('message');
      b.open(2, [0, 1]);
      expect(b.channel(2, 'failure')).toMatchObject({ kind: 'aborted', detail: 'early' });
    });

    row('a message that times out, is cancelled or does not fit fails alone', async (members) => {
      const [a, b] = members;
      a.transfer('late', 'recv', 1, { timeout: 1 });
      expect(await a.outcome('late')).toBe('timeout 1');
      for (const method of ['recv', 'send']) {
        a.transfer('cancelled', method, 1, { count: 2 ** 20 });
        a.cancel('cancelled');
        expect(await a.outcome('cancelled')).toBe('cancelled 0');
      }
      b.transfer('long', 'send', 0, { count: 2 });
      a.transfer('short', 'recv', 1);
      expect(await a.outcome('short')).toBe('mismatch 0 1');
      b.transfer('offered', 'send', 0, { count: 2 ** 20 });
      a.transfer('short too', 'recv', 1);
      expect([await a.outcome('short too'), await b.outcome('offered')]).toEqual([
        'mismatch 0 1',
        'mismatch 0 1',
      ]);
      for (const [rank, member] of members.entries()) member.run('A', sum(rank), { value: rank + 1 });
      expect(await outcomes(members, 'A')).toEqual([6, 6, 6]);
    });
  });

  describe.concurrent('timeouts', () => {
    row('a timeout names the members that had not entered, with their last call', async ([a, b, c]) => {
      for (const member of [a, b, c]) member.run('A', [], { word: 7 });
      b.run('B', [recv(2)]);
      a.run('B', [recv(1)], { timeout: 1 });
      const ranks = [{ rank: 2, entered: 1, finished: 1, signature: [7, 2, 3, 4] }];
      for (const member of [a, b]) {
        expect(await member.failureOf('B')).toMatchObject({
          kind: 'timeout',
          reporter: 0,
          sequence: 1,
          ranks,
        });
      }
    });

    row('a timeout names nobody if all had entered', async (members) => {
      for (const rank of [2, 1, 0])
        members[rank].run('A', [recv((rank + 1) % 3)], { timeout: rank ? Infinity : 1 });
      expect(await outcomes(members, 'A')).toEqual(['timeout', 'timeout', 'timeout']);
    });

    row('no clock runs while timeouts are held', async ([a]) => {
      for (const held of [true, true, false]) a.holdTimeouts(held);
      a.transfer('message', 'recv', 1, { timeout: 1 });
      await sleep(250);
      expect(a.isPending('message')).toBe(true);
      a.holdTimeouts(false);
      expect(await a.outcome('message')).toBe('timeout 1');
    });
  });

  describe.concurrent('leaving', () => {
    row('closing a channel fails the collectives that its rank had not finished', async ([a, b, c]) => {
      c.run('A', [send(0)], { value: 3 });
      await c.outcome('A');
      c.run('B', [recv(0)]);
      c.channel(1, 'close');
      expect(await c.outcome('B')).toBe('closed');
      await until(() => expect(a.channel(1, 'departed')).toEqual([2]));
      a.run('A', [recv(2)]);
      b.run('A', []);
      // Neither waits for the rank that has left.
      a.run('B', [recv(1)]);
      b.run('B', [recv(0)]);
      expect([await a.outcome('A'), ...(await outcomes([a, b], 'B'))]).toEqual([3, 'left 2', 'left 2']);
    });

    row('closing a context fails a collective that needs its rank, on every member', async (members) => {
      for (const [rank, member] of members.entries()) member.run('A', [recv((rank + 1) % 3)]);
      await members[2].closeContext();
      expect(await outcomes(members, 'A')).toEqual(['left 2', 'left 2', 'closed']);
    });

    row(
      'an idle process exits by itself, and has left',
      async ([a, b]) => {
        await b.detach();
        expect(await b.process.exited).toEqual({ code: 0, signal: null });
        a.run('A', [recv(1)]);
        expect(await a.outcome('A')).toBe('left 1');
      },
      { size: 2, processes: 1, heartbeatTimeout: 60_000 },
    );
  });

  describe.concurrent('losses', () => {
    row(
      'a death fails every channel that holds the rank, and no other',
      async (members) => {
        const [a, b, c] = members;
        a.run('A', [recv(2)]);
        a.transfer('message', 'recv', 1);
        c.process.kill();
        expect([await a.outcome('A'), await a.outcome('message')]).toEqual(['died 2', 'died 2']);
        await failed(b, 'died 2');
        b.open(2, [1, 2]);
        expect(blamed(b.channel(2, 'failure'))).toBe('died 2');
        expect([a.losses(), b.losses()]).toEqual([['died 2'], ['died 2']]);
        await expectPairWorks(members);
      },
      { processes: 1 },
    );

    row(
      'a running collective that needs nothing more from a dead rank has a moment to finish',
      async ([a, b, c]) => {
        for (const id of [1, 2]) {
          a.open(id, [0, 1, 2]);
          // So that rank 1 can still start its part after the death, the dead rank is no member there.
          b.open(id, [0, 1]);
        }
        a.run('helped', [recv(1)]);
        a.run('queued', [recv(1)]);
        a.run('stuck', [recv(1)], { id: 2 });
        const start = performance.now();
        const end = async (name) => [await a.outcome(name), performance.now() - start > 0.9 * GRACE];
        const ends = Promise.all([end('helped'), end('stuck')]);
        c.process.kill();
        expect(await a.outcome('queued')).toBe('died 2');
        b.run('helped', [send(0)], { value: 5 });
        const [[helped, late], stuck] = await ends;
        // On a starved machine, the moment may be over before rank 1 has had its turn.
        expect(late ? [5, 'died 2'] : [5]).toContain(helped);
        expect(stuck).toEqual(['died 2', true]);
      },
      { processes: 1, channels: 0 },
    );

    row(
      'a member that has closed the channel may die',
      async ([a, b, c]) => {
        await c.channel(1, 'close');
        await until(() => expect([a, b].map((member) => member.channel(1, 'departed'))).toEqual([[2], [2]]));
        c.process.kill();
        await until(() => expect([a.losses(), b.losses()]).toEqual([['died 2'], ['died 2']]));
        a.transfer('message', 'send', 1, { value: 7 });
        b.transfer('message', 'recv', 0);
        expect(await b.outcome('message')).toBe(7);
      },
      { processes: 1 },
    );
  });

  describe.concurrent('heartbeats', () => {
    const heartbeatTimeout = HEARTBEAT;

    row(
      'a stopped rank is silent to the others, and expelled once it goes on',
      async (members) => {
        const [a, b, c] = members;
        await c.process.stop();
        a.run('A', sum(0));
        expect(await a.outcome('A')).toBe('silent 2');
        await failed(b, 'silent 2');
        c.process.kill('SIGCONT');
        await c.run('A', sum(2));
        expect(await c.outcome('A')).toMatch(/^expelled [01]$/);
        await expectPairWorks(members);
      },
      { processes: 1, heartbeatTimeout },
    );

    row(
      'ranks that are idle, or all stopped at once, for longer than the timeout blame nobody',
      async (members) => {
        await Promise.all(members.map(({ process }) => process.stop()));
        await sleep(1.4 * HEARTBEAT);
        for (const { process } of members) process.kill('SIGCONT');
        await sleep(1.4 * HEARTBEAT);
        await expectPairWorks(members);
      },
      { size: 2, processes: 2, heartbeatTimeout },
    );

    row(
      'a blocked event loop is a loss only beyond the timeout, where one thread does all',
      async (members) => {
        const [a, b] = members;
        await b.block(HEARTBEAT / 4);
        await expectPairWorks(members);
        a.run('A', sum(0, 2), { value: 1 });
        await b.block(2 * HEARTBEAT);
        await b.run('A', sum(1, 2), { value: 2 });
        expect(await outcomes(members, 'A')).toEqual(
          answersWhileBlocked ? [3, 3] : ['silent 1', 'expelled 0'],
        );
      },
      { size: 2, processes: 1, heartbeatTimeout },
    );
  });
});
