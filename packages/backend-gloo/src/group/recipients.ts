import type { ObjectCall } from '@allranks/core';
import { decodeSize } from '../algorithms/objects.js';
import { scratch } from '../algorithms/route.js';
import type { Recipient } from './mailbox.js';
import { valueFor } from './objects.js';
import type { Settle } from './pending.js';

export function arrayRecipient(bytes: Uint8Array, settle: Settle): Recipient {
  const { length: room } = bytes;
  return {
    parts: 1,
    roomFor: (_, length) =>
      length <= room ? bytes : `a message of ${length} bytes came for an array of ${room}`,
    settle,
  };
}

/** For `send_object_list` of a list of one: the pickle's size, and then the pickle. */
export function objectRecipient(call: ObjectCall, settle: Settle): Recipient {
  const size = new Uint8Array(8);
  let pickle: Uint8Array | undefined;
  return {
    parts: 2,
    roomFor(part, length, source) {
      if (part === 0)
        return length === size.length ? size : `${length} bytes came in place of the size of one object`;
      try {
        pickle ??= scratch(decodeSize(size, source));
        return length === pickle.length
          ? pickle
          : `${length} bytes came in place of an object of ${pickle.length}`;
      } catch (error) {
        return (error as Error).message;
      }
    },
    settle(fault, source, byteLength) {
      if (!fault) call.result = valueFor(call, source, pickle!);
      settle(fault, source, byteLength);
    },
  };
}
