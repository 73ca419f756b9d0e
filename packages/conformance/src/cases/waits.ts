import assert from 'node:assert/strict';
import {
  assertBytes,
  assertDelivers,
  assertFails,
  assertUntouched,
  assertWorks,
  failureOf,
  pattern,
} from '../expectations.js';
import { type Cases, connectAll, receive, send } from '../stage.js';

export const waitCases: Cases = {
  async 'a receive that times out names the peers and is withdrawn'(stage) {
    const [a, b] = await stage.mesh(3);
    const target = new Uint8Array(100);
    const buffer = b.createUnboundBuffer(target);
    buffer.recv([0, 2], 0);
    const start = performance.now();
    await assertFails(() => buffer.waitRecv({ timeout: stage.moment }), 'TIMEOUT', [0, 2]);
    assert.ok(performance.now() - start > stage.moment / 2, 'It timed out early');
    await assertDelivers(a, b, 100, 0);
    assertUntouched(target, 'The array of the withdrawn receive');
  },

  async "the context's timeout is the default"(stage) {
    const contexts = await stage.contexts(2, { timeout: stage.moment });
    const [a] = await connectAll(contexts, { timeout: stage.settings.timeLimit });
    await assertFails(() => receive(a, 1, 0, 1), 'TIMEOUT', [1]);
  },

  async 'a send that times out is never delivered'(stage) {
    const [a, b] = await stage.mesh(2);
    // More than a transport may take before there is a receiver. Untouched, it costs no memory.
    const data = new Uint8Array(65 * 2 ** 20);
    await assertFails(() => send(a, 1, 0, data, { timeout: stage.moment }), 'TIMEOUT', [1]);
    await assertWorks(a, b);
    await assertDelivers(a, b, 100, 0);
  },

  async 'a signal ends a wait with its reason, also if it aborted before'(stage) {
    const [a, b] = await stage.mesh(2);
    const controller = new AbortController();
    const reason = new Error('enough');
    const wait = () => failureOf(() => receive(b, 0, 0, 100, { signal: controller.signal }));
    const waiting = wait();
    await stage.pause();
    controller.abort(reason);
    assert.equal(await waiting, reason);
    assert.equal(await wait(), reason);
    await assertDelivers(a, b, 100, 0);
  },

  async 'withdrawing one receive leaves those behind it'(stage) {
    const [a, b] = await stage.mesh(2);
    const target = new Uint8Array(20);
    const buffer = b.createUnboundBuffer(target);
    buffer.recv(0, 0, 0, 10);
    buffer.recv(0, 0, 10, 10);
    await assertFails(() => buffer.waitRecv({ timeout: 0 }), 'TIMEOUT');
    await Promise.all([send(a, 1, 0, pattern(10, 0)), buffer.waitRecv()]);
    assertBytes(target, Buffer.concat([new Uint8Array(10), pattern(10, 0)]), 'The array');
  },

  async 'a transfer that is withdrawn under way leaves its array alone and lies to nobody'(stage) {
    const [a, b] = await stage.mesh(2);
    const message = pattern(stage.large, 0);
    for (const [slot, end] of ['sender', 'receiver', 'sender', 'receiver'].entries()) {
      const [source, target] = [message.slice(), new Uint8Array(stage.large)];
      const [from, to] = [a.createUnboundBuffer(source), b.createUnboundBuffer(target)];
      to.recv(0, slot);
      from.send(1, slot);
      for (let turn = 0; turn < 2 * slot; turn++) await new Promise(setImmediate);
      const soon = { signal: AbortSignal.abort() };
      // The other end may fail, or go on waiting for a partner.
      const later = { timeout: 2 * stage.moment };
      if (end === 'sender') {
        await failureOf(() => from.waitSend(soon));
        source.fill(0);
        if (!(await failureOf(() => to.waitRecv(later))))
          assertBytes(target, message, 'A receive that succeeded');
      } else {
        if (!(await failureOf(() => to.waitRecv(soon))))
          assertBytes(target, message, 'A receive that succeeded');
        target.fill(0);
        await failureOf(() => from.waitSend(later));
      }
      await assertWorks(a, b);
      if (end === 'receiver') assertUntouched(target, 'The array of the withdrawn receive');
    }
  },
};
