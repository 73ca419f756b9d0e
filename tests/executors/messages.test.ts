// That a message is received exactly if its send succeeds, and that no backlog holds up anything else, on every kind
// of executor.
import { setImmediate as turn } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { blamed } from './member.js';
import { connectMembers } from './members.js';

/** So many int32 that no socket takes them in one turn of the event loop. */
const HUGE = 2 ** 22;
/** So many int32 that no executor sends them before their receive. */
const LONG = 70_000;
/** More short messages than the credit of a pair and the reserve of a channel pay for. */
const BACKLOG = 16_500;

/** A message whose first element is `id`, and whose others differ with their place. */
function message(id, count = 1) {
  const data = new Int32Array(count).fill(id);
  for (let at = 0; at < count; at += 1000) data[at] += at;
  return data;
}

/**
 * Starts a `send`, a `recv` or, with no data, a `recvUnsized`. Its `outcome` is the failure, or else the id of a
 * message that is intact.
 */
function start(member, method, data, peer, { id = 1, slot = 0, timeout = Infinity } = {}) {
  const operation = { data, pending: true, cancel: () => member.executor.cancel(operation.ticket, 'enough') };
  operation.outcome = new Promise((resolve) => {
    const take = (bytes) => {
      operation.data = new Int32Array(new Uint8Array(bytes).buffer);
    };
    const settle = (failure, _, byteLength) => {
      operation.pending = false;
      if (failure) return resolve(blamed(failure));
      const { buffer, length, 0: first } = operation.data;
      const count = method === 'send' ? length : byteLength / 4;
      const intact = Buffer.from(buffer, 0, 4 * count).equals(Buffer.from(message(first, count).buffer));
      resolve(intact ? first : 'damaged');
    };
    const args = [peer, slot, timeout, { settle, take }];
    operation.ticket = member.channel(id, method, ...(data ? [data, ...args] : args));
  });
  return operation;
}

const send = (member, peer, id, count?, options?) => start(member, 'send', message(id, count), peer, options);
const recv = (member, peer, count = 1, options?) =>
  start(member, 'recv', new Int32Array(count), peer, options);
const recvUnsized = (member, peer, options?) => start(member, 'recvUnsized', undefined, peer, options);
const outcomes = (operations) => Promise.all(operations.map(({ outcome }) => outcome));
const times = (length, make) => Array.from({ length }, (_, at) => make(at));

/** An executor with a thread of its own may have finished by then. */
async function untilLanding(receive) {
  while (receive.pending && receive.data[0] === 0) await turn();
}

/** Returns once rank 1 has heard what rank 0 has said so far. */
async function flush([a, b]) {
  const options = { slot: 2 ** 40 };
  expect(await outcomes([send(a, 1, 1, LONG, options), recv(b, 0, LONG, options)])).toEqual([1, 1]);
}

describe.each(['tcp', 'shm', 'net', 'buffers-tcp', 'buffers-unix'])('on %s', (backend) => {
  const row = (name, body, options?) =>
    test(name, async (context) => body(await connectMembers(context, backend, { size: 2, ...options })));

  describe('exactly once', () => {
    row(
      'a receive that gives up in mid-message leaves all of it, and its own array alone',
      async ([a, b]) => {
        const sends = [send(a, 1, 1, HUGE), send(a, 1, 2)];
        const first = recv(b, 0, HUGE);
        await untilLanding(first);
        first.cancel();
        const outcome = await first.outcome;
        first.data.fill(0);
        if (outcome !== 1) expect([outcome, await recv(b, 0, HUGE).outcome]).toEqual(['cancelled 1', 1]);
        expect(await outcomes([...sends, recv(b, 0)])).toEqual([1, 2, 2]);
        expect(Buffer.from(first.data.buffer).equals(Buffer.alloc(4 * HUGE))).toBe(true);
      },
    );

    row('receives whose sender gives up in mid-message keep their order', async ([a, b]) => {
      const receives = [recv(b, 0, HUGE), recv(b, -1, HUGE)];
      const sends = [send(a, 1, 1, HUGE), send(a, 1, 2), send(a, 1, 3)];
      await untilLanding(receives[0]);
      sends[0].cancel();
      const sent = await outcomes(sends);
      expect([1, 'cancelled 0']).toContain(sent[0]);
      expect(await outcomes(receives)).toEqual(sent[0] === 1 ? [1, 2] : [2, 3]);
    });

    for (const [name, receive] of Object.entries({
      recv: (member, options) => recv(member, 0, HUGE / 8, options),
      recvUnsized: (member, options) => recvUnsized(member, -1, options),
    })) {
      row(`polling with ${name} gets just the sends that succeed, in order`, async ([a, b]) => {
        const counts = [1, 10_000, LONG, HUGE / 8];
        const last = 25;
        const sending = (async () => {
          const sent = [];
          for (let id = 1; id <= last; id++) {
            sent.push(await send(a, 1, id, counts[id % 4], { timeout: id % 3 ? Infinity : id % 5 }).outcome);
          }
          return sent.filter((outcome) => outcome !== 'timeout 1');
        })();
        const received = [];
        while (received.at(-1) !== last) {
          const outcome = await receive(b, { timeout: 1 }).outcome;
          if (!/^timeout/.test(outcome)) received.push(outcome);
        }
        expect(received).toEqual(await sending);
      });
    }

    row(
      'a sender that has stalled does not starve a receive that polls for anyone',
      async ([a, b, c]) => {
        await c.transfer('stalled', 'send', 0, { value: 3, count: LONG });
        await c.transfer('marker', 'send', 0, { id: 2 });
        await recv(a, 2, 1, { id: 2 }).outcome;
        await c.process.stop();
        send(b, 0, 2);
        await vi.waitUntil(async () => (await recv(a, -1, LONG, { timeout: 5 }).outcome) === 2, 60_000);
        c.process.kill('SIGCONT');
        expect(await c.outcome('stalled')).toBe(3);
      },
      { size: 3, processes: 1, channels: 2 },
    );

    for (const [what, close] of Object.entries({
      channel: (member) => member.channel(1, 'close'),
      context: (member) => member.closeContext(),
    })) {
      row(
        `the sends that succeeded are received after their sender has closed its ${what}`,
        async (members) => {
          const [a, b] = members;
          const sends = [send(a, 1, 1, LONG), send(a, 1, 2, LONG), send(a, 1, 3)];
          await flush(members);
          const first = recv(b, 0, LONG);
          first.cancel();
          if ((await first.outcome) === 1) sends.shift();
          else await sends[0].outcome;
          await sends.at(-1).outcome;
          await close(a);
          const sent = (await outcomes(sends)).filter(Number.isInteger);
          expect(sent).toEqual(sends.length === 3 ? [1, 3] : [3]);
          expect(await outcomes(times(sent.length + 1, () => recv(b, 0, LONG)))).toEqual([...sent, 'left 0']);
        },
      );
    }

    row('recvUnsized takes messages of any length', async ([a, b]) => {
      const counts = [1, 300, LONG, 0, 2];
      const early = recvUnsized(b, 0);
      for (const [at, count] of counts.entries()) send(a, 1, at + 1, count);
      const receives = [early];
      for (const _ of counts.slice(1))
        await receives.at(-1).outcome.then(() => receives.push(recvUnsized(b, [0])));
      expect(await outcomes(receives)).toEqual([1, 2, 3, undefined, 5]);
      expect(receives.map(({ data }) => data.length)).toEqual(counts);
    });
  });

  describe('isolation', () => {
    for (const [slots, slotOf] of Object.entries({ 'one slot': () => 1, 'a slot each': (at) => at + 1 })) {
      row(
        `a backlog on ${slots} holds up no other slot, collective or channel`,
        async (members) => {
          const [a, b] = members;
          const sends = times(BACKLOG, (at) => send(a, 1, at, 1, { slot: slotOf(at) }));
          // The channel's reserve lets this succeed with no receive.
          expect(await send(a, 1, 7, 1, { id: 2 }).outcome).toBe(7);
          expect(await outcomes([recv(b, 0, 1, { id: 2 }), send(a, 1, 8), recv(b, 0)])).toEqual([7, 8, 8]);
          for (const id of [1, 2]) {
            a.run('A', [['send', 1]], { id, value: 9 });
            b.run('A', [['recv', 0]], { id });
            expect(await b.outcome('A')).toBe(9);
          }
          const ids = times(BACKLOG, (at) => (slotOf(1) === 1 ? at : BACKLOG - 1 - at));
          const received = await outcomes(ids.map((at) => recv(b, 0, 1, { slot: slotOf(at) })));
          expect(received.findIndex((id, at) => id !== ids[at])).toBe(-1);
          expect((await outcomes(sends)).findIndex((id, at) => id !== at)).toBe(-1);
        },
        { channels: 2 },
      );
    }

    row(
      'a rank outlives any number of aborted channels, and hears of one that it opens late',
      async (members) => {
        const [a, b] = members;
        const last = 16_500;
        for (let id = 3; id <= last; id++) {
          const channel = a.executor.openChannel(id, [0, 1]);
          if (id % 4 === 0) channel.abort('enough');
          channel.close();
          if (id % 1000 === 0) await flush(members);
        }
        await flush(members);
        for (const id of [3, last]) {
          b.open(id, [0, 1]);
          b.run(id, [['recv', 0]], { id });
        }
        expect([await b.outcome(3), await b.outcome(last)]).toEqual(['left 0', 'aborted 0']);
        expect(b.losses()).toEqual([]);
      },
    );
  });
});
