// A process that may lock little memory. It must start without CAP_IPC_LOCK, which lifts the limit.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import createDevice, { deliver, numbered, withTwoRanks } from './device.mjs';
import { resources } from './kernel.mjs';

const MiB = 2 ** 20;
const allow = (bytes) => execFileSync('prlimit', [`--pid=${process.pid}`, `--memlock=${bytes}:`]);

for (const kibibytes of [0, 64]) {
  allow(kibibytes * 1024);
  await assert.rejects(createDevice(), {
    name: 'DistBackendError',
    message: new RegExp(`may lock only ${kibibytes} KiB of memory: raise \`ulimit -l\``),
  });
}

allow(4 * MiB);
await withTwoRanks({}, async (zero, one) => {
  // These stay alive and together exceed the limit. A get has no other way than to register its array.
  const source = numbered(MiB / 2, 1);
  const owner = zero.createUnboundBuffer(source);
  const key = owner.remoteKey();
  const targets = Array.from({ length: 12 }, () => new Int32Array(source.length));
  for (const target of targets) {
    const buffer = one.createUnboundBuffer(target);
    buffer.get(key, 0, 0, 0, target.byteLength);
    await buffer.waitRecv();
    assert.deepEqual(target, source);
  }
  assert.ok(resources('mr').length < targets.length);

  // A message goes through the connection's buffers if either end cannot register it.
  for (const bytes of [2 * MiB, 5 * MiB]) {
    const [message, target] = [numbered(bytes, 2), new Int32Array(bytes / 4)];
    await deliver(zero, one, message, target);
    assert.deepEqual(target, message);
  }

  assert.throws(() => zero.createUnboundBuffer(new Uint8Array(5 * MiB)).remoteKey(), /raise `ulimit -l`/);
  const wide = zero.createUnboundBuffer(new Uint8Array(2 * MiB));
  const tooMuch = one.createUnboundBuffer(new Uint8Array(2 * MiB));
  tooMuch.get(wide.remoteKey(), 0, 0, 0, 2 * MiB);
  await assert.rejects(tooMuch.waitRecv(), /raise `ulimit -l`/);
  await deliver(zero, one, numbered(8, 3), new Int32Array(2));
  wide.release();
  owner.release();
});
