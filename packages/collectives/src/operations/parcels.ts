// The memory of values on their way, and the error for one that cannot be taken.
import { constants } from 'node:buffer';
import { type BackendGroup, DistError } from '@allranks/core';
import { type Named, subjectOf } from '../call/wording.js';
import { lengthsIn, type Parcel, pack, unpack } from './serialization.js';
import { returnSpare, takeSpare } from './spares.js';

type Holder = Named & { readonly backend: BackendGroup };

const WORTH_NOT_ZEROING = 2 ** 14;

/** Room that is left after the arrays of a message, so that its head seldom moves them. */
const USUAL_HEAD = 2 ** 16;

const ADVICE = ' Check that all ranks run the same version of Node.js and have the memory for it.';

/** With a format of the backend's own, the cause says what to do. */
export function unreadable(group: Holder, where: string, sender: number, cause: unknown): DistError {
  const rank = group.ranks[sender];
  return new DistError(
    `${subjectOf(group, where)} failed: the object of rank ${rank} cannot be read here (${(cause as Error).message}).` +
      (group.backend.prepareObjects ? '' : ADVICE),
    { code: 'ERR_DIST_OBJECT', ranks: [rank], cause },
  );
}

/** Blames the sender's object for whatever `read` throws. */
export function reading<T>(group: Holder, where: string, sender: number, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw unreadable(group, where, sender, cause);
  }
}

/** A buffer of its own, which holds anything until it is overwritten. */
export function room({ backend }: Holder, length: number): Uint8Array {
  if (length < WORTH_NOT_ZEROING) return new Uint8Array(length);
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
  backend.willFill?.(bytes);
  return bytes;
}

const spareRoom = (group: Holder, length: number) =>
  takeSpare(length, (more) => room(group, more)).subarray(0, length);

function copyOf(group: Holder, bytes: Uint8Array, allocate = room): Uint8Array {
  const copy = allocate(group, bytes.length);
  copy.set(bytes);
  return copy;
}

/**
 * The value as it is now.
 *
 * @param isKept - Whether this rank opens it too. The copies that are sent are then those of its own result. If not, they
 * are spares.
 */
export const snapshot = (group: Holder, where: string, value: unknown, isKept = true): Parcel =>
  pack(where, value, (bytes) => copyOf(group, bytes, isKept ? room : spareRoom));

/** A parcel whose arrays are still to come. */
export function parcelFor(group: Holder, where: string, sender: number, head: Uint8Array): Parcel {
  return reading(group, where, sender, () => ({
    head,
    arrays: lengthsIn(head).map((length) => room(group, length)),
  }));
}

export const open = <T>(group: Holder, where: string, sender: number, parcel: Parcel): T =>
  reading(group, where, sender, () => unpack<T>(parcel));

/** A value as one message: its long arrays, and then its head. With any of those, it is a spare. */
export function toMessage(
  group: Holder,
  where: string,
  value: unknown,
): [bytes: Uint8Array, isSpare: boolean] {
  let spare: Uint8Array | undefined;
  let end = 0;
  const append = (bytes: Uint8Array) => {
    const start = end;
    end += bytes.length;
    if (!spare || end > spare.length) {
      const filled = spare?.subarray(0, start);
      spare = takeSpare(Math.max(end + USUAL_HEAD, Math.min(2 * start, constants.MAX_LENGTH)), (length) =>
        room(group, length),
      );
      if (filled) {
        spare.set(filled);
        returnSpare(filled);
      }
    }
    spare.set(bytes, start);
    return spare.subarray(start, end);
  };
  const { head } = pack(where, value, append);
  if (end === 0) return [head, false];
  append(head);
  return [spare!.subarray(0, end), true];
}

/** The value shares no memory with the message. */
export function fromMessage<T>(group: Holder, message: Uint8Array): T {
  let end = 0;
  const arrays = lengthsIn(message).map((length) => {
    end += length;
    return copyOf(group, message.subarray(end - length, end));
  });
  return unpack({ head: message.subarray(end), arrays });
}
