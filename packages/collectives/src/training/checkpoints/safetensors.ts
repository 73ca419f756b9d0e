// Where each array lies in a safetensors file. It follows from the index, so saving and loading share it.

import type { TypedArray } from '@allranks/core';
import { viewClassOf } from '../../call/arrays.js';

/** For each class, the name that safetensors has for its elements, and their size. */
export const TYPES = {
  Int8Array: ['I8', 1],
  Uint8Array: ['U8', 1],
  Uint8ClampedArray: ['U8', 1],
  Buffer: ['U8', 1],
  Int16Array: ['I16', 2],
  Uint16Array: ['U16', 2],
  Float16Array: ['F16', 2],
  Int32Array: ['I32', 4],
  Uint32Array: ['U32', 4],
  Float32Array: ['F32', 4],
  BigInt64Array: ['I64', 8],
  BigUint64Array: ['U64', 8],
  Float64Array: ['F64', 8],
} as const;

export type TypeName = keyof typeof TYPES;

export const typeNameOf = (array: TypedArray): TypeName => viewClassOf(array) as TypeName;

/** An array that all ranks had, in one part, or rows, of which each part has some. */
export type Tensor = { readonly name: string; readonly type: TypeName } & (
  | { readonly length: number; readonly part: number }
  | { readonly rowLength: number; readonly rows: readonly number[] }
);

/** One part's file. */
export interface Layout {
  readonly header: Buffer;
  /** The tensors in their order, with their places in bytes from the start of the file. */
  readonly places: readonly {
    readonly tensor: Tensor;
    readonly start: number;
    readonly byteLength: number;
  }[];
  readonly byteLength: number;
}

/** The format keeps one name for itself, and its readers take only text that UTF-8 can hold. */
const keyOf = (name: string) =>
  name === '__metadata__' || name.startsWith('%') || !name.isWellFormed() ? `%${JSON.stringify(name)}` : name;

/** The widest elements come first, so that every tensor is aligned with no gap, which the format forbids. */
export function layOut(tensors: readonly Tensor[], part: number): Layout {
  let end = 0;
  const placed = tensors
    .filter((tensor) => 'rows' in tensor || tensor.part === part)
    .sort((a, b) => TYPES[b.type][1] - TYPES[a.type][1])
    .map((tensor) => {
      const [dtype, size] = TYPES[tensor.type];
      const shape = 'rows' in tensor ? [tensor.rows[part], tensor.rowLength] : [tensor.length];
      const [start, byteLength] = [end, shape.reduce((product, length) => product * length, size)];
      end += byteLength;
      const facts = JSON.stringify({ dtype, shape, data_offsets: [start, end] });
      return { tensor, start, byteLength, text: `${JSON.stringify(keyOf(tensor.name))}:${facts}` };
    });
  const json = `{${placed.map(({ text }) => text).join()}}`;
  const header = Buffer.alloc(8 + 8 * Math.ceil(Buffer.byteLength(json) / 8), ' ');
  header.writeBigUInt64LE(BigInt(header.length - 8));
  header.write(json, 8);
  const places = placed.map(({ tensor, start, byteLength }) => ({
    tensor,
    start: header.length + start,
    byteLength,
  }));
  return { header, places, byteLength: header.length + end };
}
