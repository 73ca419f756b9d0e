import { execFile } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliCompress, gzipSync } from 'node:zlib';
import { GradientReducer, initDeviceMesh, loadCheckpoint, PrefixStore, runLocal } from 'allranks';
import { describe, expect, test, vi } from 'vitest';

vi.setConfig({ maxConcurrency: 30 });

const byte = () => new Int8Array(1);
const failure = (promise) => promise.then(expect.unreachable, (error) => error);
const receive = (group) => group.recv(byte(), 1 - group.rank);
const send = (group) => group.send(byte(), 1 - group.rank);

describe.concurrent('a deadlock', () => {
  test('says what each rank waits for, and where', async () => {
    const error = await failure(
      runLocal(8, async (world) => {
        const pair = await world.newGroup([5, 6], { name: 'pair' });
        if (world.rank === 0) await world.recv(byte(), 1, { tag: 7 });
        if (world.rank === 1) await Promise.all([world.store.get('key'), world.recvObject([0, 2])]);
        if (world.rank === 2) await world.allReduce(new Float32Array(3));
        if (world.rank === 3 || world.rank === 4) world.recv(byte(), 'any');
        if (world.rank === 4) await world.close();
        if (world.rank === 5) await GradientReducer.create(pair, { weights: new Float32Array(1) });
        if (world.rank === 6) await pair.send(new Int8Array(2 ** 20), 0);
        if (world.rank === 7) await world.recv(byte(), 3).wait();
      }),
    );
    expect(error).toMatchObject({
      name: 'DistError',
      code: 'ERR_DIST_DEADLOCK',
      ranks: [0, 1, 2, 4, 5, 6, 7],
    });
    expect(error.message.split('\n  ').slice(1)).toEqual([
      "rank 0 waits for recv(from rank 1, tag 7) in group 'default'",
      "rank 1 waits for store.get('key') in group 'default' and recvObject(from ranks 0, 2, tag 0) in group 'default'",
      "rank 2 waits for allReduce(float32[3], op sum) in group 'default'",
      'rank 3 has returned',
      "rank 4 waits for close() in group 'default'",
      "rank 5 waits for GradientReducer.create in group 'pair', with allGatherObject in group 'pair' pending",
      "rank 6 waits for send(to rank 5, tag 0) in group 'pair'",
      "rank 7 waits for recv(from rank 3, tag 0) in group 'default'",
    ]);
    expect(error.stack.match(/at rank \d \(.*deadlock\.test\.ts:\d+:\d+\)/g)).toHaveLength(7);
  });

  const inGroups = async (world) => {
    const groups = [await world.split(0), await world.split(0)];
    await groups[world.rank].barrier();
  };
  const afterOwnWork = async (group) => {
    await Promise.all([sleep(600), readFile(new URL(import.meta.url)), import('node:os')]);
    createHash('md5')
      .update(gzipSync(randomBytes(8)))
      .digest();
    expect(group.signal.aborted).toBe(false);
    await group.barrier({ signal: new AbortController().signal, timeout: 60_000 });
    await receive(group);
  };
  const caught = async (group) => {
    const work = receive(group);
    work.catch(() => {});
    await work.then(() => {}).finally(() => {});
  };
  test.for([
    ['work that is returned', receive, /rank 1 waits for recv/],
    ['two groups', inGroups, /rank 0 waits for barrier\(\) in group 'default\/split-0-0'/],
    ['ranks whose own work is over', afterOwnWork, /rank 1 waits for recv/],
    ['work that has further handlers', caught, /rank 0 waits for recv/],
    ['a race of calls', (group) => Promise.race([receive(group), group.recvObject('any')]), /recvObject/],
    [
      'a mesh',
      (group) => (group.rank ? initDeviceMesh([2]) : receive(group)),
      /rank 1 waits for \w+.* in group 'default'/,
    ],
    ['a view of the store', ({ store }) => new PrefixStore('step', store).get('a'), /store.get\('step\/a'\)/],
    [
      'a checkpoint',
      (group) => (group.rank ? loadCheckpoint(group, 'none') : receive(group)),
      /rank 1 waits for loadCheckpoint/,
    ],
    ['a shrink', (group) => (group.rank ? group.shrink() : group.store.wait(['a'])), /shrink\(\)/],
    ['a rank and itself', (group) => group.rank && group.recv(byte(), 1), /rank 0 has returned/],
  ])('is found with %s', async ([, body, message]) => {
    await expect(runLocal(2, body, { timeout: 60_000 })).rejects.toMatchObject({
      code: 'ERR_DIST_DEADLOCK',
      message: expect.stringMatching(message),
    });
  });

  test("of a nested run is that run's alone", async () => {
    const outer = async (group) => {
      const inner = group.rank === 0 && (await failure(runLocal(2, receive))).code;
      await group.barrier();
      return inner;
    };
    expect(await runLocal(2, outer)).toEqual(['ERR_DIST_DEADLOCK', false]);
  });

  test('that cannot be proven is described on stderr, and the run goes on', async ({ onTestFinished }) => {
    const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    onTestFinished(() => write.mockRestore());
    const controller = new AbortController();
    const run = runLocal(2, (group) => failure(group.recv(byte(), 'any', { signal: controller.signal })));
    const notice = /has moved for 3 s.*\n {2}rank 0 waits for recv\(from any rank, tag 0\)/;
    await vi.waitFor(() => expect(write.mock.calls.join()).toMatch(notice), 60_000);
    controller.abort('enough');
    expect(await run).toEqual(['enough', 'enough']);
  });

  test('is not what calls that do not match are', async () => {
    const body = (group) => group.broadcast(byte(), { root: 1 - group.rank });
    await expect(runLocal(2, body)).rejects.toMatchObject({ code: 'ERR_DIST_MISMATCH' });
  });
});

/** More than twice as long as it takes to find a deadlock. */
const LONG = 1200;

describe.concurrent('it is no deadlock if rank 1 waits for rank 0, which', () => {
  const answer = (group) => receive(group).then(() => send(group));
  const inBackground = (start) => (group, outside) => {
    start(() => send(group), outside);
    return receive(group);
  };
  const givesUp = (wait) => (group, outside) => failure(wait(group, outside)).then(() => send(group));
  /** It is made outside the run, and tells of its end in every way. */
  function makeOutside() {
    const [emitter, controller] = [new EventEmitter(), new AbortController()];
    const promise = sleep(LONG).then(() => [emitter.emit('end'), controller.abort()]);
    return { emitter, promise, signal: controller.signal };
  }
  const listening = (wait) => async (group, outside) => {
    const background = receive(group).then(() => {});
    await wait(outside);
    await Promise.all([send(group), background]);
  };

  test.for([
    ['sleeps, with a receive pending', listening(() => sleep(LONG))],
    ['awaits a promise from outside', listening(({ promise }) => promise)],
    ['awaits an event from outside', listening(({ emitter }) => once(emitter, 'end'))],
    [
      'awaits what Node has no hook for',
      listening(() => Atomics.waitAsync(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LONG).value),
    ],
    ['will send from a timer', inBackground((act) => setTimeout(act, LONG).unref())],
    ['will send when a process ends', inBackground((act) => execFile('sleep', [`${LONG / 1000}`], act))],
    ['will send when it has compressed', inBackground((act) => brotliCompress(randomBytes(1e6), act))],
    [
      'will send after a wait on memory',
      inBackground((act) =>
        Atomics.waitAsync(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LONG).value.then(act),
      ),
    ],
    ['will send after a promise from outside', inBackground((act, { promise }) => promise.then(act))],
    [
      'races a receive against an event',
      (group, { emitter }) => Promise.race([receive(group), once(emitter, 'end')]).then(() => send(group)),
    ],
    ['has a timeout', givesUp((group) => group.recv(byte(), 1, { timeout: LONG }))],
    ['has a timeout on its wait', givesUp((group) => receive(group).wait(LONG))],
    ['has a timeout in the store', givesUp(({ store }) => store.get('key', { timeout: LONG }))],
    ['has a signal', givesUp((group, { signal }) => group.recv(byte(), 1, { signal }))],
    ['has a signal in the store', givesUp(({ store }, { signal }) => store.get('key', { signal }))],
  ])('%s', async ([, first]) => {
    const outside = makeOutside();
    // Rank 0 may have gone by the time of the answer.
    const second = (group) => answer(group).catch(({ code }) => expect(code).toBe('ERR_DIST_PEER_LEFT'));
    const body = (group) => (group.rank ? second(group) : first(group, outside)).then(() => 'done');
    expect(await runLocal(2, body)).toEqual(['done', 'done']);
  });

  test('waits too, in a group whose timeout is short', async () => {
    await expect(runLocal(2, receive, { timeout: LONG })).rejects.toMatchObject({ code: 'ERR_DIST_TIMEOUT' });
  });
});
