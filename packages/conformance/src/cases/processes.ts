import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { createPortableExecutor, type Failure } from '@allranks/core';
import { assertFails, assertFailure, assertWorks, failureOf } from '../expectations.js';
import { type Cases, connectAll, pairOf, receive, type Stage, send } from '../stage.js';

/** Ranks 0 and 1 here, and rank 2 in a child process. */
async function withChild(stage: Stage) {
  const contexts = await connectAll([await stage.context(0, 3), await stage.context(1, 3)]);
  const program = fileURLToPath(new URL('../child.js', import.meta.url));
  const child = fork(program, [String(stage.settings.deviceModule)], {
    serialization: 'advanced',
    execArgv: [],
  });
  const exited = once(child, 'exit').then(
    ([code]) => code as number | null,
    () => null,
  );
  stage.defer(() => child.kill('SIGKILL') && exited);
  const [addresses] = await Promise.race([
    once(child, 'message'),
    exited.then((code) => assert.fail(`The child process that loads deviceModule ended with code ${code}`)),
  ]);
  const pairs = contexts.map((context) => pairOf(context, 2));
  child.send(pairs.map((pair) => pair.address().bytes()));
  await Promise.all(pairs.map((pair, rank) => pair.connect(addresses[rank])));
  return { contexts, child, exited };
}

export const processCases: Cases = {
  async 'a killed peer fails pending and later transfers with it, and its channels'(stage) {
    const { contexts, child } = await withChild(stage);
    const [a, b] = contexts;
    const executor = a.executor ?? createPortableExecutor(a);
    // It waits for rank 1, which lives: the loss of any member ends a channel.
    const onChannel = new Promise<Failure | undefined>((settle) => {
      executor.openChannel(1, [0, 1, 2]).recv(new Uint8Array(1), 1, 0, Infinity, { settle });
    });
    const pending = [
      failureOf(() => receive(a, [1, 2], 1, 8)),
      failureOf(() => send(b, 2, 1, new Uint8Array(65 * 2 ** 20))),
    ];
    await stage.pause();
    child.kill('SIGKILL');
    for (const error of await Promise.all(pending)) assertFailure(error, 'PEER_DIED', [2]);
    await assertFails(() => send(a, 2, 0, new Uint8Array(1)), 'PEER_DIED', [2]);
    const failure = await onChannel;
    assert.deepEqual([failure?.kind, failure?.ranks.map(({ rank }) => rank)], ['died', [2]]);
    assert.deepEqual(
      executor.losses().map(({ ranks }) => ranks[0].rank),
      [2],
    );
    await assertWorks(a, b);
  },

  async 'a pending receive keeps a process alive, and an idle context does not'(stage) {
    const { contexts, child, exited } = await withChild(stage);
    child.disconnect();
    await stage.pause(4);
    assert.equal(child.exitCode, null, 'The process exited with a receive pending');
    await send(contexts[0], 2, 0, new Uint8Array(1));
    assert.equal(await exited, 0);
    await assertFails(() => receive(contexts[1], 2, 0, 1), 'PEER_LEFT PEER_DIED', [2]);
  },
};
