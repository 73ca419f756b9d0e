import { DefaultDeserializer, deserialize, serialize } from 'node:v8';
import { type BackendGroup, DistError } from '@allranks/core';
import { type Named, subjectOf } from '../call/wording.js';

type Reading = Named & { readonly backend: BackendGroup };

// The format is V8's, which carries its own version, and holds data only.

export function encode(where: string, value: unknown): Uint8Array {
  try {
    return serialize(value);
  } catch (cause) {
    const why = cause instanceof Error ? cause.message : String(cause);
    throw new TypeError(`${where}: the value must be one that structuredClone can copy. ${why}`, { cause });
  }
}

const ADVICE = ' Check that all ranks run the same version of Node.js and have the memory for it.';

/** With a format of the backend's own, the cause says what to do. */
export function unreadable(group: Reading, where: string, sender: number, cause: unknown): DistError {
  const rank = group.ranks[sender];
  return new DistError(
    `${subjectOf(group, where)} failed: the object of rank ${rank} cannot be read here (${(cause as Error).message}).` +
      (group.backend.prepareObjects ? '' : ADVICE),
    { code: 'ERR_DIST_OBJECT', ranks: [rank], cause },
  );
}

export function roomFor(group: Reading, where: string, sender: number, byteLength: number): Uint8Array {
  try {
    return new Uint8Array(byteLength);
  } catch (cause) {
    throw unreadable(group, where, sender, cause);
  }
}

type ViewType = new (buffer: ArrayBufferLike) => ArrayBufferView;
const readView: (this: DefaultDeserializer) => ArrayBufferView = Reflect.get(
  DefaultDeserializer.prototype,
  '_readHostObject',
);

/** Node's own reader gives views of the message, or of its pool of Buffers, where other data lies beside them. */
class Reader extends DefaultDeserializer {
  _readHostObject(): ArrayBufferView {
    const view = readView.call(this);
    const { buffer, byteOffset, byteLength } = view;
    if (byteLength === buffer.byteLength && byteLength > 0) return view;
    const own = buffer.slice(byteOffset, byteOffset + byteLength);
    return Buffer.isBuffer(view) ? Buffer.from(own) : new (view.constructor as ViewType)(own);
  }
}

/** The value shares no memory with `bytes`. */
export function read<T>(bytes: Uint8Array): T {
  // Bun has a format of its own, which only this function reads. It always copies.
  if (process.versions.bun) return deserialize(bytes);
  const reader = new Reader(bytes);
  reader.readHeader();
  return reader.readValue();
}

export function decode<T>(group: Reading, where: string, sender: number, bytes: Uint8Array): T {
  try {
    return read(bytes);
  } catch (cause) {
    throw unreadable(group, where, sender, cause);
  }
}
