import { types } from 'node:util';
import { bytesOf } from '../wire/transfer.js';
import { MOST_DEPTH, MOST_PICKLE_BYTES } from './limits.js';
import { describeArray } from './numpy.js';
import { Op } from './opcodes.js';
import { encodeInteger, encodeText } from './scalars.js';

const PROTOCOL = 5;

function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Writes only what Python reads without an error, since that would end the other rank's program. */
class Writer {
  #bytes = Buffer.allocUnsafeSlow(256);
  #length = 0;
  /** A key is written as a type that Python can hash, so one value may have two forms. */
  readonly #memos = { value: new Map<object, number>(), key: new Map<object, number>() };
  #memoized = 0;

  whole(value: unknown): Uint8Array {
    this.#ops(Op.PROTO, PROTOCOL);
    this.#write(value, 'value', 0);
    this.#ops(Op.STOP);
    return this.#bytes.subarray(0, this.#length);
  }

  #write(value: unknown, role: 'value' | 'key', depth: number): void {
    if (value === null || value === undefined) this.#ops(Op.NONE);
    else if (typeof value === 'boolean') this.#ops(value ? Op.NEWTRUE : Op.NEWFALSE);
    else if (typeof value === 'number') this.#number(value);
    else if (typeof value === 'bigint') this.#sized(Op.LONG4, encodeInteger(value));
    else if (typeof value === 'string') this.#sized(Op.BINUNICODE, encodeText(value));
    else if (typeof value !== 'object') throw new TypeError(`Python has nothing like a ${typeof value}`);
    else if (this.#memos[role].has(value)) this.#word(Op.LONG_BINGET, this.#memos[role].get(value)!);
    else this.#object(value, role, depth);
  }

  #number(value: number): void {
    if (Object.is(value, value | 0)) {
      this.#word(Op.BININT, value >>> 0);
    } else if (Number.isSafeInteger(value) && value !== 0) {
      this.#sized(Op.LONG4, encodeInteger(BigInt(value)));
    } else {
      this.#ops(Op.BINFLOAT);
      const at = this.#reserve(8);
      this.#bytes.writeDoubleBE(value, at);
    }
  }

  #object(value: object, role: 'value' | 'key', depth: number): void {
    const remember = () => {
      this.#ops(Op.MEMOIZE);
      this.#memos[role].set(value, this.#memoized++);
    };
    /** A container is made empty and then filled, so that it can hold itself, unless it is immutable. */
    const container = (
      empty: number | undefined,
      fill: number,
      items: Iterable<unknown>,
      isKey: (at: number) => boolean,
    ) => {
      if (depth >= MOST_DEPTH) throw new TypeError(`its containers are nested over ${MOST_DEPTH} deep`);
      if (empty) this.#ops(empty);
      if (empty) remember();
      this.#ops(Op.MARK);
      let at = 0;
      for (const item of items) this.#write(item, isKey(at++) ? 'key' : 'value', depth + 1);
      this.#ops(fill);
      if (!empty) remember();
    };
    const hashed = role === 'key';
    if (Array.isArray(value)) {
      if (hashed || Object.isFrozen(value)) container(undefined, Op.TUPLE, value, () => hashed);
      else container(Op.EMPTY_LIST, Op.APPENDS, value, () => false);
    } else if (types.isSet(value)) {
      container(hashed ? undefined : Op.EMPTY_SET, hashed ? Op.FROZENSET : Op.ADDITEMS, value, () => true);
    } else if (Buffer.isBuffer(value) || types.isAnyArrayBuffer(value)) {
      this.#sized(Op.BINBYTES, Buffer.isBuffer(value) ? bytesOf(value) : new Uint8Array(value));
      remember();
    } else if (hashed) {
      throw new TypeError(
        `Python cannot hash a key or set member of the class ${value.constructor?.name ?? 'Object'}`,
      );
    } else if (types.isTypedArray(value)) {
      this.#array(value);
      remember();
    } else if (types.isMap(value) || isPlain(value)) {
      const entries = types.isMap(value) ? [...value] : Object.entries(value);
      container(Op.EMPTY_DICT, Op.SETITEMS, entries.flat(), (at) => at % 2 === 0);
    } else {
      throw new TypeError(`Python has nothing like a ${value.constructor?.name}`);
    }
  }

  /** `numpy.ndarray(shape, dtype, bytearray)`, which is writable and the same in every version of numpy. */
  #array(array: NodeJS.TypedArray): void {
    const { type, shape } = describeArray(array);
    for (const name of ['numpy', 'ndarray']) this.#write(name, 'value', 0);
    this.#ops(Op.STACK_GLOBAL, Op.MARK);
    for (const length of shape) this.#number(length);
    this.#ops(Op.TUPLE);
    this.#write(`<${type.code}`, 'value', 0);
    this.#sized(Op.BYTEARRAY8, bytesOf(array), 8);
    this.#ops(Op.TUPLE3, Op.REDUCE);
  }

  #ops(...opcodes: number[]): void {
    for (const opcode of opcodes) {
      const at = this.#reserve(1);
      this.#bytes[at] = opcode;
    }
  }

  #word(opcode: number, word: number): void {
    const at = this.#reserve(5);
    this.#bytes[at] = opcode;
    this.#bytes.writeUInt32LE(word, at + 1);
  }

  #sized(opcode: number, bytes: Uint8Array, width = 4): void {
    const at = this.#reserve(1 + width + bytes.length);
    this.#bytes.fill(0, at, at + 1 + width)[at] = opcode;
    this.#bytes.writeUInt32LE(bytes.length, at + 1);
    this.#bytes.set(bytes, at + 1 + width);
  }

  /** Gives where the room starts. */
  #reserve(length: number): number {
    const at = this.#length;
    this.#length += length;
    if (this.#length > MOST_PICKLE_BYTES) throw new TypeError(`it has over ${MOST_PICKLE_BYTES} bytes`);
    if (this.#length > this.#bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(2 * at, this.#length + 256));
      this.#bytes.copy(larger, 0, 0, at);
      this.#bytes = larger;
    }
    return at;
  }
}

/** @throws `TypeError` if Python has no form for the value. */
export function pickle(where: string, value: unknown): Uint8Array {
  try {
    return new Writer().whole(value);
  } catch (cause) {
    const why = cause instanceof Error ? cause.message : String(cause);
    throw new TypeError(`${where}: the value cannot be sent as a pickle: ${why}.`, { cause });
  }
}
