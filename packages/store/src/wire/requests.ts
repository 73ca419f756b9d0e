// The requests of PyTorch's TCPStore: one opcode byte, then little-endian arguments.
import type { Mutation } from '../backend.js';
import { MAX_CALL_BYTES, MAX_KEYS, MAX_VALUE_BYTES, MAX_WIRE_KEY_BYTES } from '../limits.js';
import { FormatError, i64, type Parser, size, u8, u32 } from './decoder.js';
import { encode, type Field, type KeyEncoding, u32Fields } from './encoder.js';

export type Request =
  | Mutation
  | { op: 'validate' | 'ping'; word: number }
  | { op: 'get' | 'queuePop' | 'queueLen'; key: string }
  | { op: 'check' | 'wait' | 'multiGet'; keys: string[] }
  | { op: 'queuePush'; key: string; value: Buffer }
  | { op: 'barrier'; key: string; worldSize: bigint }
  | { op: 'numKeys' | 'cancelWait' | 'listKeys' };

/** In the order of their opcodes. */
const OPERATIONS: readonly Request['op'][] = [
  'validate',
  'set',
  'compareSet',
  'get',
  'add',
  'check',
  'wait',
  'numKeys',
  'deleteKey',
  'append',
  'multiGet',
  'multiSet',
  'cancelWait',
  'ping',
  'queuePush',
  'queuePop',
  'queueLen',
  'listKeys',
  'barrier',
];

export function isMutation(request: Request): request is Mutation {
  return ['set', 'append', 'multiSet', 'compareSet', 'add', 'deleteKey'].includes(request.op);
}

/** Each key is written after `prefix`. */
export function encodeRequest(request: Request, prefix = '', encoding: KeyEncoding = 'utf8'): Buffer {
  const fields: Field[] = [OPERATIONS.indexOf(request.op)];
  if ('word' in request) fields.push(...u32Fields(request.word));
  if ('key' in request) fields.push(prefix + request.key);
  if ('value' in request) fields.push(request.value);
  if ('expected' in request) fields.push(request.expected, request.desired);
  if ('amount' in request) fields.push(request.amount);
  if ('worldSize' in request) fields.push(request.worldSize);
  if ('keys' in request) {
    fields.push(BigInt(request.keys.length));
    for (const [index, key] of request.keys.entries()) {
      fields.push(prefix + key);
      if ('values' in request) fields.push(request.values[index]);
    }
  }
  return encode(fields, encoding);
}

export function* parseRequest(encoding: KeyEncoding): Parser<Request> {
  // A client adds one byte to each key.
  let allowance = MAX_CALL_BYTES + MAX_KEYS;
  function* bytes(what: string, limit: number): Parser<Buffer> {
    const length = yield* size(what, limit);
    allowance -= length;
    if (allowance < 0) throw new FormatError(`a request has more than ${MAX_CALL_BYTES} bytes`);
    return yield length;
  }
  function* key(): Parser<string> {
    return (yield* bytes('the length of a key', MAX_WIRE_KEY_BYTES)).toString(encoding);
  }
  const value = () => bytes('the length of a value', MAX_VALUE_BYTES);

  const opcode = yield* u8();
  if (opcode >= OPERATIONS.length) throw new FormatError(`${opcode} is not an opcode`);
  const op = OPERATIONS[opcode];
  switch (op) {
    case 'validate':
    case 'ping':
      return { op, word: yield* u32() };
    case 'set':
    case 'append':
    case 'queuePush':
      return { op, key: yield* key(), value: yield* value() };
    case 'compareSet':
      return { op, key: yield* key(), expected: yield* value(), desired: yield* value() };
    case 'get':
    case 'deleteKey':
    case 'queuePop':
    case 'queueLen':
      return { op, key: yield* key() };
    case 'add':
      return { op, key: yield* key(), amount: yield* i64() };
    case 'barrier':
      return { op, key: yield* key(), worldSize: yield* i64() };
    case 'check':
    case 'wait':
    case 'multiGet':
    case 'multiSet': {
      const keys: string[] = [];
      const values: Buffer[] = [];
      for (let left = yield* size('the number of keys', MAX_KEYS); left > 0; left--) {
        keys.push(yield* key());
        if (op === 'multiSet') values.push(yield* value());
      }
      return op === 'multiSet' ? { op, keys, values } : { op, keys };
    }
    case 'numKeys':
    case 'cancelWait':
    case 'listKeys':
      return { op };
  }
}
