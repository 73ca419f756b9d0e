/** Bytes from a peer or a file break the format. */
export class FormatError extends Error {}

/** Reads one message: it yields how many bytes it needs next, and is resumed with exactly those. */
export type Parser<T> = Generator<number, T, Buffer>;

export function* u8(): Parser<number> {
  return (yield 1)[0];
}

export function* u32(): Parser<number> {
  return (yield 4).readUInt32LE();
}

export function* i64(): Parser<bigint> {
  return (yield 8).readBigInt64LE();
}

/** A length or a count, refused before anything is allocated for it. */
export function* size(what: string, limit: number): Parser<number> {
  const value = (yield 8).readBigUInt64LE();
  if (value > limit) throw new FormatError(`${what} is ${value}, and the limit is ${limit}`);
  return Number(value);
}

/** What a parsed field costs in memory besides its bytes, roughly. */
const FIELD_OVERHEAD = 64;
const NOTHING: Buffer = Buffer.alloc(0);

/** Feeds parsers from a stream that arrives in arbitrary pieces, in time and memory linear in its length. */
export class Decoder {
  // Unread bytes are #buffer[#start, #end). Bytes before #end are never overwritten: parsers keep slices.
  #buffer = NOTHING;
  #start = 0;
  #end = 0;
  #parser: Parser<unknown> | undefined;
  #step: IteratorResult<number, unknown> | undefined;
  #consumed = 0;

  /** Bytes that no parser has taken. */
  get unread(): number {
    return this.#end - this.#start;
  }

  /** The memory that is kept for messages that are not yet complete, roughly. */
  get held(): number {
    return this.unread + this.#consumed;
  }

  /** The decoder keeps the chunk, which must not change afterwards. */
  push(chunk: Buffer): void {
    const { unread } = this;
    if (unread === 0) {
      [this.#buffer, this.#start, this.#end] = [chunk, 0, chunk.length];
      return;
    }
    if (this.#end + chunk.length > this.#buffer.length) {
      const larger = Buffer.allocUnsafe(2 * unread + chunk.length);
      this.#buffer.copy(larger, 0, this.#start, this.#end);
      [this.#buffer, this.#start, this.#end] = [larger, 0, unread];
    }
    this.#end += chunk.copy(this.#buffer, this.#end);
  }

  /** Continues the message under way, or begins one with `begin`. Gives nothing while bytes are lacking. */
  read<T>(begin: () => Parser<T>): { value: T } | undefined {
    this.#parser ??= begin();
    this.#step ??= this.#parser.next();
    while (!this.#step.done) {
      const wanted = this.#step.value;
      if (wanted > this.unread) return undefined;
      const bytes = this.#buffer.subarray(this.#start, this.#start + wanted);
      this.#start += wanted;
      this.#consumed += wanted + FIELD_OVERHEAD;
      if (this.unread === 0) [this.#buffer, this.#start, this.#end] = [NOTHING, 0, 0];
      this.#step = this.#parser.next(bytes);
    }
    const value = this.#step.value as T;
    this.#parser = this.#step = undefined;
    this.#consumed = 0;
    return { value };
  }
}
