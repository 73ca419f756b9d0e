// The arrays of one rank's messages: what they hold, and whether anything writes them after their time.
import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';

const LONGEST = 2 ** 22;
const NOISE = createHash('shake128', { outputLength: LONGEST + 2 ** 16 }).digest();
const SCRIBBLE = 0xee;
const SCRIBBLED = Buffer.alloc(LONGEST, SCRIBBLE);
/** So many arrays of a length lie idle before one is used again. */
const QUARANTINE = 4;

/** Bytes that differ from message to message at every place. They start with its number, if that fits. */
export function contentOf(id, length) {
  const start = (id * 251) % 2 ** 16;
  const bytes = Buffer.from(NOISE.subarray(start, start + length));
  if (length >= 4) bytes.writeUInt32LE(id);
  return bytes;
}

/** A few words that are the same only for the same bytes. */
export function summarize(bytes) {
  const id = bytes.length >= 4 ? Buffer.from(bytes.subarray(0, 4)).readUInt32LE() : '?';
  return `#${id} of ${bytes.length} bytes, crc ${bytes.length && crc32(bytes).toString(16)}`;
}

export const scribble = (bytes) => bytes.fill(SCRIBBLE);

/** Lends arrays to receives, and finds those that were written after they had come back. */
export class ReceiveArrays {
  #idle = new Map();
  #faults = [];

  take(length) {
    const idle = this.#idle.get(length) ?? [];
    return idle.length > QUARANTINE ? this.#checked(idle.shift()) : Buffer.alloc(length);
  }

  giveBack(array, user) {
    if (!this.#idle.has(array.length)) this.#idle.set(array.length, []);
    this.#idle.get(array.length).push({ array: scribble(array), user });
  }

  /** The users whose arrays were written late. */
  audit() {
    for (const idle of this.#idle.values()) {
      for (const entry of idle) this.#checked(entry);
      idle.splice(QUARANTINE + 1);
    }
    return this.#faults.splice(0);
  }

  #checked({ array, user }) {
    if (!array.equals(SCRIBBLED.subarray(0, array.length))) this.#faults.push(user);
    return array;
  }
}
