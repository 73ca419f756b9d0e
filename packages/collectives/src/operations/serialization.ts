/*
 * Values as bytes. The format is V8's, which carries its own version, and holds data only. A long typed array is left
 * out of it, and travels by itself. After V8's bytes come the lengths of those arrays, and then their number, as doubles.
 */
import { DefaultDeserializer, DefaultSerializer, deserialize, serialize } from 'node:v8';
import { viewClassOf } from '../call/arrays.js';

/** A value that is ready to travel. */
export interface Parcel {
  /** All but the long arrays. */
  readonly head: Uint8Array;
  /** The bytes of those, in the order in which the head has them. */
  readonly arrays: readonly Uint8Array[];
}

/** From here on, a transfer of its own costs an array less than the serialiser's copies. */
const LONG_BYTES = 128 * 1024;
const DOUBLE = 8;

/** A view's position here stands for its class. */
const CLASSES = [
  ...['Buffer', 'DataView', 'Int8Array', 'Uint8Array', 'Uint8ClampedArray', 'Int16Array', 'Uint16Array'],
  ...['Int32Array', 'Uint32Array', 'BigInt64Array', 'BigUint64Array'],
  ...['Float16Array', 'Float32Array', 'Float64Array'],
];

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** A view of a whole buffer. */
export function viewOf<T extends ArrayBufferView>(name: string, buffer: ArrayBufferLike): T {
  const View = Reflect.get(globalThis, name);
  if (!View) throw new TypeError(`this runtime has no ${name}`);
  return View === Buffer ? View.from(buffer) : new View(buffer);
}

class Writer extends DefaultSerializer {
  readonly arrays: Uint8Array[] = [];

  constructor(private readonly keep: (bytes: Uint8Array) => Uint8Array) {
    super();
  }

  _writeHostObject(view: object): void {
    if (!ArrayBuffer.isView(view)) throw new TypeError(`A ${view.constructor?.name} could not be cloned.`);
    const bytes = bytesOf(view);
    this.writeUint32(CLASSES.indexOf(viewClassOf(view)));
    this.writeUint32(Math.min(bytes.length, LONG_BYTES));
    if (bytes.length < LONG_BYTES) this.writeRawBytes(bytes);
    else this.arrays.push(this.keep(bytes));
  }
}

class Reader extends DefaultDeserializer {
  readonly #arrays: Parcel['arrays'];
  #taken = 0;

  constructor({ head, arrays }: Parcel) {
    super(head);
    this.#arrays = arrays;
  }

  _readHostObject(): ArrayBufferView {
    const name = CLASSES[this.readUint32()];
    const length = this.readUint32();
    const bytes =
      length < LONG_BYTES ? new Uint8Array(this.readRawBytes(length)) : this.#arrays[this.#taken++];
    if (!bytes) throw new RangeError('one of its arrays is missing');
    return viewOf(name, bytes.buffer);
  }
}

function cloning<T>(where: string, write: () => T): T {
  try {
    return write();
  } catch (cause) {
    const why = cause instanceof Error ? cause.message : String(cause);
    throw new TypeError(`${where}: the value must be one that structuredClone can copy. ${why}`, { cause });
  }
}

/** V8's bytes, with nothing left out. */
export const encode = (where: string, value: unknown): Uint8Array => cloning(where, () => serialize(value));

/** @param keep - Gives what travels for a long array: a copy, unless nothing can change the array meanwhile. */
export function pack(where: string, value: unknown, keep: (bytes: Uint8Array) => Uint8Array): Parcel {
  // Bun has a format of its own, with no hooks.
  if (process.versions.bun)
    return { head: Buffer.concat([encode(where, value), Buffer.alloc(DOUBLE)]), arrays: [] };
  return cloning(where, () => {
    const writer = new Writer(keep);
    writer.writeHeader();
    writer.writeValue(value);
    const { arrays } = writer;
    for (const { length } of arrays) writer.writeDouble(length);
    writer.writeDouble(arrays.length);
    return { head: writer.releaseBuffer(), arrays };
  });
}

/** The lengths of the long arrays, from any bytes that end as a head does. */
export function lengthsIn(bytes: Uint8Array): number[] {
  const fromEnd = (place: number) => {
    const at = bytes.length - place * DOUBLE;
    const number = at < 0 ? NaN : Buffer.prototype.readDoubleLE.call(bytes, at);
    if (Number.isSafeInteger(number) && number >= 0) return number;
    throw new RangeError('its list of arrays is damaged');
  };
  const lengths: number[] = [];
  for (let left = fromEnd(1); left > 0; left--) lengths.push(fromEnd(left + 1));
  return lengths;
}

/** Each of the parcel's arrays must fill a buffer, which becomes the value's. Nothing else is shared. */
export function unpack<T>(parcel: Parcel): T {
  if (process.versions.bun) return deserialize(parcel.head.subarray(0, -DOUBLE));
  const reader = new Reader(parcel);
  reader.readHeader();
  return reader.readValue();
}
