// The tests of the ibverbs transport that need an RDMA device. On hardware, run `node tests/ibverbs/suite.mjs`.
// Elsewhere, put `tools/soft-roce` before that.
//
// They are the conformance kit, and every collective on 2, 3 and 4 processes with up to 32 MiB and one process killed.
// The device's counters show that the data went through it, and the kernel's list of memory regions that those are
// reused and freed.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { listCases } from '@allranks/conformance';
import { createDevice, transportStatus } from '@allranks/core';
import { TCPStore } from '@allranks/store';
import createDefaultDevice, { deliver, numbered, withTwoRanks } from './device.mjs';
import { loopbackBytes, rdmaBytes, resources } from './kernel.mjs';

const MiB = 2 ** 20;
const emulated = process.env.SOFT_ROCE === '1';
const inGuestOnly = { skip: !emulated && 'it changes the network, which only a guest can afford' };

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const shell = (script) => execFileSync('sh', ['-ec', script]);

/** Runs a program to its end, and gives its status or signal, followed by what it wrote to stderr. */
async function outcome(command, ...args) {
  const child = spawn(command, args, { stdio: ['ignore', 'ignore', 'pipe'], timeout: 400_000 });
  let errors = '';
  child.stderr.on('data', (chunk) => {
    errors += chunk;
  });
  const [status, signal] = await once(child, 'close');
  // An emulated machine can be so slow that a rank says whom it still waits for.
  if (emulated) errors = errors.replace(/^.* joining the group .* s so far: waiting for .*\n/gm, '');
  return `${signal ?? status}${errors && `\n${errors}`}`;
}

describe('conformance', () => {
  const options = {
    createDevice: createDefaultDevice,
    deviceModule: new URL('./device.mjs', import.meta.url),
    ...(emulated && { sizeScale: 0.1, timeScale: 2, timeLimit: 180_000 }),
  };
  for (const { name, run } of listCases(options)) test(name, run);
});

describe('collectives', () => {
  test('go through the device on 2 to 4 processes, name a rank that is killed, and admit a late one', async (context) => {
    const store = await TCPStore.listen({ host: '127.0.0.1', port: 0 });
    context.after(() => store.close());
    const [rdmaBefore, loopbackBefore] = [rdmaBytes(), loopbackBytes()];
    const ranks = [0, 1, 2, 3].map((rank) => outcome(process.execPath, beside('rank.mjs'), rank, store.port));
    assert.deepEqual(await Promise.all(ranks), ['0', '0', '0', 'SIGKILL']);

    const [rdma, loopback] = [rdmaBytes() - rdmaBefore, loopbackBytes() - loopbackBefore];
    context.diagnostic(`${rdma} bytes by RDMA, ${loopback} over loopback`);
    // In the allReduce on two ranks and the broadcast on three, 32 MiB must reach two ranks each.
    assert.ok(rdma >= 128 * MiB, `only ${rdma} bytes went through the device`);
    // A real host has other users of its loopback.
    if (emulated) assert.ok(loopback < MiB / 2, `${loopback} bytes went over sockets`);
  });
});

describe('registrations', () => {
  // No other region has this size.
  const SIZE = MiB + 4004;
  const registered = () => resources('mr').flatMap(({ mrn, mrlen }) => (mrlen === SIZE ? [mrn] : []));

  async function untilNoneAreLeft() {
    for (let round = 0; round < 100 && registered().length > 0; round++) {
      collectGarbage();
      await sleep(50);
    }
    assert.deepEqual(registered(), []);
  }

  async function deliverThreeTimes(zero, one) {
    const [source, target] = [new Int32Array(SIZE / 4), new Int32Array(SIZE / 4)];
    const seen = [];
    for (let round = 0; round < 3; round++) {
      source.set(numbered(SIZE, Math.floor(Math.random() * 1e6)));
      await deliver(zero, one, source, target);
      assert.deepEqual(target, source);
      seen.push(registered().sort());
    }
    assert.deepEqual(seen, [seen[0], seen[0], seen[0]]);
    return seen[0];
  }

  test('are reused, and go when their array is collected', () =>
    withTwoRanks({}, async (zero, one) => {
      // The arrays of the second round are likely to get the addresses of the first.
      for (let round = 0; round < 2; round++) {
        assert.equal((await deliverThreeTimes(zero, one)).length, 2);
        await untilNoneAreLeft();
      }
    }));

  for (const [behaviour, options, kept] of [
    ['last for one message at the sender without memory windows', { memoryWindows: false }, 1],
    ['are not kept beyond the size of the cache', { registrationCacheBytes: MiB }, 0],
    ['are not made for messages below the threshold', { directThreshold: 2 * MiB }, 0],
  ]) {
    test(behaviour, () =>
      withTwoRanks(options, async (zero, one) => {
        assert.equal((await deliverThreeTimes(zero, one)).length, kept);
      }),
    );
  }

  test('do not go stale when resizable memory gets new pages', () =>
    withTwoRanks({}, async (zero, one) => {
      const [from, to] = [0, 1].map(() => new ArrayBuffer(SIZE, { maxByteLength: 2 * SIZE }));
      for (let round = 0; round < 2; round++) {
        new Int32Array(from).set(numbered(SIZE, round));
        await deliver(zero, one, new Int32Array(from, 0, SIZE / 4), new Int32Array(to, 0, SIZE / 4));
        assert.deepEqual(new Int32Array(to), numbered(SIZE, round));
        for (const buffer of [from, to]) for (const size of [0, SIZE]) buffer.resize(size);
      }
    }));

  test('make room for each other under a low ulimit -l, or say what to raise', async () => {
    const unprivileged = process.getuid() === 0 ? ['setpriv', '--bounding-set=-ipc_lock'] : [];
    assert.equal(await outcome(...unprivileged, process.execPath, beside('locked-memory.mjs')), '0');
  });

  test('and all other objects on the device go when it closes', async () => {
    await withTwoRanks({}, async (zero, one) => {
      await deliver(zero, one, numbered(SIZE, 1), new Int32Array(SIZE / 4));
      assert.ok(resources('qp').some(({ type, state }) => type === 'RC' && state === 'RTS'));
    });
    assert.deepEqual(['mr', 'qp', 'cq', 'pd'].flatMap(resources), []);
  });
});

describe('the choice of a port', () => {
  const refuses = (options, message) =>
    assert.rejects(createDevice('ibverbs', options), { name: 'DistBackendError', message });

  test('names a device, port, GID or partition that is not there', inGuestOnly, async () => {
    await refuses({ device: 'mlx5_9' }, /of the device 'mlx5_9' can be used.*rxe0 was not asked for/);
    await refuses({ device: 'rxe0:2' }, /rxe0 has no port 2/);
    await refuses({ gidIndex: 200 }, /rxe0 port 1 has no GID 200: change or leave out `gidIndex`/);
    await refuses(
      { pkeyIndex: 1 },
      /rxe0 port 1 has no partition key 1, .* set `pkeyIndex` to a key in \/sys/,
    );
  });

  const everyOption = {
    device: 'rxe0:1',
    gidIndex: 1,
    pkeyIndex: 0,
    ackTimeout: 20,
    trafficClass: 104,
    serviceLevel: 3,
  };
  test('follows the options', inGuestOnly, () =>
    withTwoRanks(everyOption, async (zero, one) => {
      const target = new Int32Array(25);
      await deliver(zero, one, numbered(100, 5), target);
      assert.deepEqual(target, numbered(100, 5));
    }),
  );

  test('says so if the GIDs of two ranks do not reach each other', inGuestOnly, () =>
    assert.rejects(
      withTwoRanks([{ gidIndex: 0 }, { gidIndex: 1 }], () => {}),
      { name: 'DistNetworkError', message: /set `device` and `gidIndex` on both ends/ },
    ),
  );

  test('passes over a port that is down, and says so if there is no other', inGuestOnly, async (context) => {
    shell('ip link add roce1 type dummy; rdma link add down0 type rxe netdev roce1');
    context.after(() => shell('ip link set roce0 up; rdma link delete down0; ip link delete roce1'));
    await refuses({ device: 'down0' }, /down0 port 1 is down: check its cable/);
    await withTwoRanks({}, (zero, one) => deliver(zero, one, numbered(8, 1), new Int32Array(2)));
    shell('ip link set roce0 down');
    assert.match((await transportStatus('ibverbs')).reason, /rxe0 port 1 is down/);
  });
});
