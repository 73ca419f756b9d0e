import assert from 'node:assert/strict';
import { assertBytes, assertFails, assertFailure, assertWorks, failureOf, pattern } from '../expectations.js';
import { type Cases, connectAll, pairOf, receive, send } from '../stage.js';

export const closingCases: Cases = {
  async 'rejects what is pending and what comes later, and can be repeated'(stage) {
    const [a] = await stage.mesh(2);
    const pending = [
      failureOf(() => receive(a, 1, 0, 8)),
      failureOf(() => receive(a, 0, 0, 8)),
      failureOf(() => send(a, 1, 1, new Uint8Array(65 * 2 ** 20))),
    ];
    // Nobody waits for this one, and its failure must not become an unhandled rejection.
    a.createUnboundBuffer(new Uint8Array(8)).recv(1, 2);
    await Promise.all([a.close(), a.close()]);
    for (const error of await Promise.all(pending)) assertFailure(error, 'CLOSED');
    await assertFails(() => send(a, 1, 0, pattern(8, 0)), 'CLOSED');
    await a.close();
  },

  async 'delivers what was sent before'(stage) {
    const [a, b] = await stage.mesh(2);
    const messages = [pattern(8, 0), pattern(stage.large, 1), pattern(3000, 2), pattern(1, 3)];
    const [, ...received] = await Promise.all([
      Promise.all(messages.map((data) => send(a, 1, 0, data))).then(() => a.close()),
      ...messages.map(({ length }) => receive(b, 0, 0, length)),
    ]);
    for (const [n, { data }] of received.entries()) assertBytes(data, messages[n], `Message ${n}`);
  },

  async 'keeps a message whose sender has left for a late receive'(stage) {
    const [a, b] = await stage.mesh(2);
    const sent = send(a, 1, 0, pattern(8, 0)).then(() => a.close());
    const [, { data }] = await Promise.all([sent, stage.pause(2).then(() => receive(b, 0, 0, 8))]);
    assertBytes(data, pattern(8, 0), 'The message');
  },

  async 'never gives a later message in place of one that it cut off'(stage) {
    const [a, b] = await stage.mesh(2);
    const large = new Uint8Array(65 * 2 ** 20);
    const sends = Promise.allSettled([send(a, 1, 0, large), send(a, 1, 0, pattern(8, 0))]);
    await stage.pause();
    await Promise.all([a.close(), sends]);
    await stage.pause();
    await assertFails(() => receive(b, 0, 0, large.length), 'PEER_LEFT', [0]);
  },

  async 'tells the peers, whose transfers with that rank fail and with others go on'(stage) {
    const [a, b, c] = await stage.mesh(3);
    const key = c.createUnboundBuffer(new Uint8Array(8)).remoteKey();
    const pending = [
      failureOf(() => receive(a, 2, 0, 8)),
      failureOf(() => send(b, 2, 0, new Uint8Array(65 * 2 ** 20))),
    ];
    await c.close();
    for (const error of await Promise.all(pending)) assertFailure(error, 'PEER_LEFT', [2]);
    await assertFails(() => send(a, 2, 0, pattern(8, 0)), 'PEER_LEFT', [2]);
    const buffer = a.createUnboundBuffer(new Uint8Array(8));
    buffer.get(key, 0, 0, 0, 8);
    await assertFails(() => buffer.waitRecv(), 'PEER_LEFT', [2]);
    await assertWorks(a, b);
  },

  async 'fails a receive from several ranks only when all have left'(stage) {
    const [a, b, c] = await stage.mesh(3);
    const first = receive(a, [1, 2], 0, 8);
    const [{ source }] = await Promise.all([
      first,
      c
        .close()
        .then(() => stage.pause())
        .then(() => send(b, 0, 0, pattern(8, 0))),
    ]);
    assert.equal(source, 1);
    await Promise.all([assertFails(() => receive(a, [1, 2], 0, 8), 'PEER_LEFT'), b.close()]);
  },

  async 'a pair ends that pair alone'(stage) {
    const [a, b, c] = await stage.mesh(3);
    const [here, there] = [failureOf(() => receive(a, 1, 0, 8)), failureOf(() => receive(b, 0, 0, 8))];
    await pairOf(a, 1).close();
    assertFailure(await here, 'CLOSED PEER_LEFT');
    assertFailure(await there, 'PEER_LEFT', [0]);
    await Promise.all([assertWorks(a, c), assertWorks(b, c)]);
  },

  async 'a context leaves the others of its device alone'(stage) {
    const [a, b, c] = await connectAll(await stage.contexts(3, {}, await stage.device()));
    await a.close();
    await assertWorks(b, c);
  },

  async 'a device closes its contexts, and can be repeated'(stage) {
    const device = await stage.device();
    const [a, b] = await connectAll([await stage.context(0, 2, {}, device), await stage.context(1, 2)]);
    const [here, there] = [failureOf(() => receive(a, 1, 0, 8)), failureOf(() => receive(b, 0, 0, 8))];
    await Promise.all([device.close(), device.close()]);
    assertFailure(await here, 'CLOSED');
    assertFailure(await there, 'PEER_LEFT', [0]);
    await assertFails(() => device.createContext(0, 1), 'CLOSED');
  },
};
