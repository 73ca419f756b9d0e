import assert from 'node:assert/strict';
import { type Context, DistError } from '@allranks/core';
import { receive, send } from './stage.js';

/** Bytes that differ by seed and position and are never 0, so that lost and misplaced ones show. */
export function pattern(size: number, seed: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  for (let at = 0; at < size; at++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    bytes[at] = state >>> 24 || 1;
  }
  return bytes;
}

export function assertBytes(actual: Uint8Array, expected: Uint8Array, what: string): void {
  if (Buffer.compare(actual, expected) === 0) return;
  const at = expected.findIndex((byte, index) => byte !== actual[index]);
  assert.fail(`${what}: byte ${at} of ${expected.length} is ${actual[at]}, not ${expected[at]}`);
}

export const assertUntouched = (bytes: Uint8Array, what: string) =>
  assertBytes(bytes, new Uint8Array(bytes.length), what);

/** Sends one message and checks what arrives. */
export async function assertDelivers(from: Context, to: Context, size = 100, slot = 99): Promise<void> {
  const message = pattern(size, 7 * from.rank + to.rank + slot);
  const [peer, { source, data }] = await Promise.all([
    send(from, to.rank, slot, message),
    receive(to, from.rank, slot, size),
  ]);
  assert.equal(peer, to.rank, "waitSend must give the receiver's rank");
  assert.equal(source, from.rank, "waitRecv must give the sender's rank");
  assertBytes(data, message, `A message from rank ${from.rank} to rank ${to.rank}`);
}

export async function assertWorks(a: Context, b: Context): Promise<void> {
  await assertDelivers(a, b);
  await assertDelivers(b, a);
}

/** Resolves to what was thrown or rejected with, or to `undefined`. It never rejects, so it can be kept for later. */
export async function failureOf(action: () => unknown): Promise<unknown> {
  try {
    await action();
    return undefined;
  } catch (error) {
    return error ?? new Error('It rejected without a reason');
  }
}

/** @param codes - Those that are allowed, without `ERR_DIST_`. */
export function assertFailure(error: unknown, codes: string, ranks?: readonly number[]): void {
  const allowed = codes.split(' ').map((code) => `ERR_DIST_${code}`);
  if (!(error instanceof DistError) || !allowed.includes(error.code)) {
    const got = error === undefined ? 'it succeeded' : `got ${(error as DistError).code}: ${error}`;
    assert.fail(`Expected a DistError with the code ${allowed.join(' or ')}, but ${got}`);
  }
  if (ranks) assert.deepEqual(error.ranks, ranks, `Expected the ranks [${ranks}] in ${error}`);
}

export async function assertFails(action: () => unknown, codes: string, ranks?: readonly number[]) {
  assertFailure(await failureOf(action), codes, ranks);
}
