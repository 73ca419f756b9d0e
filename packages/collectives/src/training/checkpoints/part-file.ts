// Moves bytes between arrays and a part's file, through one block at a time. Each block has a checksum, so a rank
// can verify the range that it needs without reading the rest.

import type { TypedArray } from '@allranks/core';
import { bytesAt } from '../../call/arrays.js';
import { damaged } from './errors.js';
import { crc32, reading, sizeOf, writeNew } from './files.js';

export const BLOCK_BYTES = 2 ** 20;

/** What the index says of a file. */
export interface Part {
  readonly bytes: number;
  /** Of each block. */
  readonly crc32: readonly number[];
}

/** Bytes of a file, and where in an array they belong. */
export interface Range {
  readonly start: number;
  readonly byteLength: number;
  readonly array: TypedArray;
  readonly offset: number;
}

/** Writes arrays end to end. The checksums are of a copy, so they hold even if an array changes meanwhile. */
export async function writePart(
  path: string,
  sources: readonly Pick<Range, 'array' | 'byteLength'>[],
): Promise<Part> {
  const part = { bytes: 0, crc32: [] as number[] };
  const counted = (block: Uint8Array) => {
    part.bytes += block.length;
    part.crc32.push(crc32(block));
    return block;
  };
  function* blocks() {
    const block = Buffer.allocUnsafeSlow(BLOCK_BYTES);
    let filled = 0;
    for (const { array, byteLength } of sources) {
      for (let done = 0; done < byteLength; ) {
        const length = Math.min(BLOCK_BYTES - filled, byteLength - done);
        block.set(bytesAt(array, done, length), filled);
        done += length;
        filled = (filled + length) % BLOCK_BYTES;
        if (filled === 0) yield counted(block);
      }
    }
    if (filled > 0) yield counted(block.subarray(0, filled));
  }
  await writeNew(path, blocks());
  return part;
}

export async function checkSize(path: string, { bytes }: Part): Promise<void> {
  const size = await sizeOf(path);
  if (size !== bytes) throw damaged(path, `has ${size} bytes, and should have ${bytes}`);
}

/**
 * No byte reaches an array before its block has been verified.
 *
 * @param ranges - In the order of the file.
 * @param block - Room for one block.
 */
export async function readPart(
  path: string,
  part: Part,
  ranges: readonly Range[],
  block: Uint8Array,
): Promise<void> {
  await checkSize(path, part);
  await reading(path, async (file) => {
    let held = -1;
    const hold = async (number: number) => {
      const first = number * BLOCK_BYTES;
      const length = Math.min(BLOCK_BYTES, part.bytes - first);
      for (let done = 0; done < length; ) {
        const { bytesRead } = await file.read(block, done, length - done, first + done);
        if (bytesRead === 0) throw damaged(path, `ends after ${first + done} of its ${part.bytes} bytes`);
        done += bytesRead;
      }
      if (crc32(block.subarray(0, length)) !== part.crc32[number]) {
        throw damaged(path, `does not match its checksum in bytes ${first} to ${first + length - 1}`);
      }
      held = number;
    };
    for (const { start, byteLength, array, offset } of ranges) {
      for (let done = 0; done < byteLength; ) {
        const [number, at] = [Math.floor((start + done) / BLOCK_BYTES), (start + done) % BLOCK_BYTES];
        if (number !== held) await hold(number);
        const length = Math.min(BLOCK_BYTES - at, byteLength - done);
        bytesAt(array, offset + done, length).set(block.subarray(at, at + length));
        done += length;
      }
    }
  });
}
