import { types } from 'node:util';
import { DistStoreError } from '@allranks/core';
import { MAX_STORE_BYTES } from '../limits.js';
import { FormatError } from '../wire/decoder.js';
import type { Log } from './replica.js';

// The memory is 32-bit words: a header, then the nodes of a linked list, each NEXT, LENGTH and its bytes.
const MAGIC = 0x68726c61;
const VERSION = 1;
const [MAGIC_AT, VERSION_AT, FREE_AT, FIRST_NODE] = [0, 1, 2, 3];
const [NEXT, LENGTH, NODE_WORDS] = [0, 1, 2];
const GROWTH = 64 * 1024;

/**
 * A log in shared memory, for any number of threads. A writer fills a node of its own and then links it in
 * with one compare-and-swap, so a thread that is terminated at any point holds nobody up.
 */
export class MemoryLog implements Log {
  readonly memory: SharedArrayBuffer;
  #lastSeen = FIRST_NODE;

  private constructor(memory: SharedArrayBuffer) {
    this.memory = memory;
  }

  static create(): MemoryLog {
    const memory = new SharedArrayBuffer(GROWTH, { maxByteLength: MAX_STORE_BYTES });
    new Int32Array(memory).set([MAGIC, VERSION, FIRST_NODE + NODE_WORDS]);
    return new MemoryLog(memory);
  }

  static open(memory: unknown): MemoryLog {
    const words =
      types.isSharedArrayBuffer(memory) && memory.byteLength >= GROWTH && new Int32Array(memory, 0, 2);
    if (!words || words[MAGIC_AT] !== MAGIC)
      throw new TypeError('handle must come from the share() of a HashStore');
    if (words[VERSION_AT] !== VERSION) {
      throw new DistStoreError(
        `The HashStore has format version ${words[VERSION_AT]}, and this @allranks/store reads version ${VERSION}`,
        { code: 'ERR_DIST_STORE_FORMAT' },
      );
    }
    return new MemoryLog(memory as SharedArrayBuffer);
  }

  append(record: Buffer): string {
    const node = this.#allocate(NODE_WORDS + Math.ceil(record.length / 4));
    this.#words(node)[LENGTH] = record.length;
    new Uint8Array(this.memory, 4 * (node + NODE_WORDS), record.length).set(record);
    let last = this.#lastSeen;
    do last = Atomics.compareExchange(this.#words(last), NEXT, 0, node);
    while (last !== 0);
    return String(node);
  }

  replay(visit: (record: Buffer, id: string) => void): void {
    for (;;) {
      const node = Atomics.load(this.#words(this.#lastSeen), NEXT);
      if (node === 0) return;
      if (node < 0 || 4 * (node + NODE_WORDS) > this.memory.byteLength)
        throw new FormatError('a link leads nowhere');
      visit(Buffer.from(this.memory, 4 * (node + NODE_WORDS), this.#words(node)[LENGTH]), String(node));
      this.#lastSeen = node;
    }
  }

  damaged(problem: string): Error {
    return new DistStoreError(`The memory of a HashStore was overwritten: ${problem}`, {
      code: 'ERR_DIST_STORE_DAMAGED',
    });
  }

  close(): void {}

  #words(at: number): Int32Array {
    return new Int32Array(this.memory, 4 * at, NODE_WORDS);
  }

  #allocate(words: number): number {
    const free = this.#words(FREE_AT);
    for (;;) {
      const node = Atomics.load(free, 0);
      const end = 4 * (node + words);
      if (end > MAX_STORE_BYTES) {
        throw new DistStoreError(
          `A shared HashStore takes ${MAX_STORE_BYTES} bytes of writes, and this one is full`,
          {
            code: 'ERR_DIST_STORE_FULL',
          },
        );
      }
      if (Atomics.compareExchange(free, 0, node, node + words) !== node) continue;
      try {
        if (end > this.memory.byteLength) this.memory.grow(Math.ceil(end / GROWTH) * GROWTH);
      } catch (error) {
        // Growing fails if another thread has just grown it further.
        if (end > this.memory.byteLength) throw error;
      }
      return node;
    }
  }
}
