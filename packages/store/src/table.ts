import type { Mutation, Outcome } from './backend.js';

/** What a key or a queue item costs in memory besides its bytes, roughly. */
export const ENTRY_OVERHEAD = 256;

/** A copy with memory of its own. A slice would keep alive the whole packet or pool that it came from. */
export function own(bytes: Buffer, capacity = bytes.length): Buffer {
  const copy = Buffer.alloc(capacity);
  return copy.subarray(0, bytes.copy(copy));
}

/** Keys and values in memory, with the meaning that c10d gives each mutation. */
export class Table {
  readonly #values = new Map<string, Buffer>();
  #bytes = 0;

  /** The memory in use, roughly. */
  get bytes(): number {
    return this.#bytes;
  }

  /** The bytes of a value never change, so a reader may hold on to them. It must not write to them. */
  get values(): ReadonlyMap<string, Buffer> {
    return this.#values;
  }

  apply(mutation: Mutation): Outcome {
    if (mutation.op === 'multiSet') {
      for (const [index, key] of mutation.keys.entries()) this.#put(key, own(mutation.values[index]));
      return undefined;
    }
    const { key } = mutation;
    const current = this.#values.get(key);
    switch (mutation.op) {
      case 'set':
        this.#put(key, own(mutation.value));
        return undefined;
      case 'append':
        this.#put(key, current ? extend(current, mutation.value) : own(mutation.value));
        return undefined;
      case 'compareSet':
        if (!(current ? current.equals(mutation.expected) : mutation.expected.length === 0)) {
          return current ?? mutation.expected;
        }
        this.#put(key, own(mutation.desired));
        return mutation.desired;
      case 'add': {
        const total = sum(current, mutation.amount);
        if (total !== undefined) this.#put(key, own(Buffer.from(String(total))));
        return total;
      }
      case 'deleteKey':
        this.#bytes -= cost(key, current);
        return this.#values.delete(key);
    }
  }

  #put(key: string, value: Buffer): void {
    this.#bytes += cost(key, value) - cost(key, this.#values.get(key));
    this.#values.set(key, value);
  }
}

function cost(key: string, value: Buffer | undefined): number {
  return value ? ENTRY_OVERHEAD + key.length + value.length : 0;
}

/** Appends into spare room behind the value, so that many small appends take linear time. */
function extend(value: Buffer, tail: Buffer): Buffer {
  const length = value.length + tail.length;
  const roomy = length <= value.buffer.byteLength ? value : own(value, Math.ceil(length * 1.25));
  const longer = Buffer.from(roomy.buffer, 0, length);
  tail.copy(longer, value.length);
  return longer;
}

function sum(counter: Buffer | undefined, amount: bigint): bigint | undefined {
  const digits = counter ? counter.toString('latin1', 0, 32) : '0';
  if (!/^[+-]?\d{1,20}$/.test(digits)) return undefined;
  const total = BigInt(digits) + amount;
  return total === BigInt.asIntN(64, total) ? total : undefined;
}
