import { assertBytes, assertFails, assertUntouched, assertWorks, pattern } from '../expectations.js';
import { type Cases, pairOf } from '../stage.js';

export const boundBufferCases: Cases = {
  async 'write ranges at remote offsets, one wait for each'(stage) {
    const [a, b] = await stage.mesh(2);
    const source = pattern(100, 1);
    const target = new Uint8Array(200);
    const from = pairOf(a, 1).createSendBuffer(4, source);
    // The receive buffer is bound only after the sends have started.
    from.send(10, 20, 150);
    from.send(0, 0, 200);
    from.send();
    await stage.pause();
    const to = pairOf(b, 0).createRecvBuffer(4, target);
    await Promise.all([0, 1, 2].flatMap(() => [from.waitSend(), to.waitRecv()]));
    const expected = new Uint8Array(200);
    expected.set(source.subarray(10, 30), 150);
    expected.set(source);
    assertBytes(target, expected, 'The receive buffer');
    await assertFails(() => to.waitRecv({ timeout: stage.moment }), 'TIMEOUT', [0]);
  },

  async 'carry large arrays both ways on one slot'(stage) {
    const contexts = await stage.mesh(2);
    const size = stage.large >> 1;
    await Promise.all(
      contexts.map(async (context, rank) => {
        const pair = pairOf(context, 1 - rank);
        const target = new Uint8Array(size);
        const to = pair.createRecvBuffer(0, target);
        const from = pair.createSendBuffer(0, pattern(size, rank));
        from.send();
        await Promise.all([from.waitSend(), to.waitRecv()]);
        assertBytes(target, pattern(size, 1 - rank), `The receive buffer of rank ${rank}`);
      }),
    );
  },

  async 'refuse a write past the end or after a release, and can be bound again'(stage) {
    const [a, b] = await stage.mesh(2);
    const target = new Uint8Array(64);
    const from = pairOf(a, 1).createSendBuffer(0, pattern(32, 1));
    const to = pairOf(b, 0).createRecvBuffer(0, target.subarray(0, 40));
    from.send(0, 32, 9);
    await assertFails(() => from.waitSend(), 'REMOTE_ACCESS', [1]);
    to.release();
    from.send();
    await assertFails(() => from.waitSend(), 'REMOTE_ACCESS', [1]);
    assertUntouched(target, 'The receive buffer');
    from.release();

    const again = pairOf(a, 1).createSendBuffer(0, pattern(64, 2));
    again.send();
    await Promise.all([again.waitSend(), pairOf(b, 0).createRecvBuffer(0, target).waitRecv()]);
    assertBytes(target, pattern(64, 2), 'The second receive buffer');
    await assertWorks(a, b);
  },
};
