// A reply has no tag: the client knows from its request which of these parsers reads it.
import { MAX_STORE_BYTES, MAX_WIRE_KEY_BYTES } from '../limits.js';
import { FormatError, i64, type Parser, size, u8, u32 } from './decoder.js';

export const WAIT_OVER = 0;
export const WAIT_CANCELLED = 1;
export const ALL_PRESENT = 0;
export const SOME_MISSING = 1;

/** c10d has no error replies. To its own clients our server gives this total for an `add` that it refused. */
export const NOT_A_COUNTER = -(2n ** 63n);

const MAX_COUNT = 2 ** 31;

function* oneOf(...allowed: number[]): Parser<number> {
  const byte = yield* u8();
  if (!allowed.includes(byte))
    throw new FormatError(`a reply is ${byte} where ${allowed.join(' or ')} belongs`);
  return byte;
}

export function* valueReply(): Parser<Buffer> {
  return Buffer.from(yield yield* size('the length of a value', MAX_STORE_BYTES));
}

export function* valuesReply(count: number): Parser<Buffer[]> {
  const values: Buffer[] = [];
  while (values.length < count) values.push(yield* valueReply());
  return values;
}

export function* totalReply(): Parser<bigint | undefined> {
  const total = yield* i64();
  return total === NOT_A_COUNTER ? undefined : total;
}

export function countReply(): Parser<number> {
  return size('a count', MAX_COUNT);
}

export function* deleteReply(): Parser<boolean> {
  return (yield* size('the number of deleted keys', 1)) === 1;
}

export function* checkReply(): Parser<boolean> {
  return (yield* oneOf(ALL_PRESENT, SOME_MISSING)) === ALL_PRESENT;
}

export function* pingReply(word: number): Parser<undefined> {
  if ((yield* u32()) !== word) throw new FormatError('a ping came back changed');
  return undefined;
}

export function* popReply(): Parser<Buffer | undefined> {
  return (yield* countReply()) > 0 ? yield* valueReply() : undefined;
}

export function* keysReply(): Parser<string[]> {
  const keys: string[] = [];
  for (let left = yield* countReply(); left > 0; left--) {
    keys.push((yield yield* size('the length of a key', MAX_WIRE_KEY_BYTES)).toString());
  }
  return keys;
}

/** Whether the wait was fulfilled. A cancellation is acknowledged even if the keys came first. */
export function* waitReply(wait: { cancelled: boolean }): Parser<boolean> {
  const fulfilled = (yield* oneOf(WAIT_OVER, WAIT_CANCELLED)) === WAIT_OVER;
  if (!fulfilled && !wait.cancelled) throw new FormatError('the server cancelled a wait unasked');
  if (fulfilled && wait.cancelled) yield* oneOf(WAIT_CANCELLED);
  return fulfilled;
}
