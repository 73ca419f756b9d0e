import {
  type CollectiveCall,
  type Combiner,
  combineElements,
  ELEMENT_SIZES,
  type ElementType,
} from '@allranks/core';

/** `own = op(own, received)`, element by element. Neither needs alignment. */
type Fold = (own: Uint8Array, received: Uint8Array) => void;

/** An op on an element type, as Gloo computes it. */
export interface Reduction {
  /** Bytes. A complex number counts as two elements. */
  readonly elementSize: number;
  readonly fold: Fold;
  /** Turns a sum over so many ranks into the result. */
  finish(bytes: Uint8Array, ranks: number): void;
}

export type Kernels = (
  type: ElementType,
  operation: Combiner | 'quotient',
  target: Uint8Array,
  operand: Uint8Array | number,
) => void;

const portableKernels: Kernels = (type, operation, target, operand) =>
  combineElements(type, operation, target, target, operand);

/** The engine's where it is installed and its binary loads. Both give the same bits. */
export async function loadKernels(): Promise<Kernels> {
  try {
    const { combineInPlace } = await import('@allranks/engine');
    combineInPlace('uint8', 'sum', new Uint8Array(1), new Uint8Array(1));
    return combineInPlace;
  } catch {
    return portableKernels;
  }
}

/** Gives a number that compares as the element does. */
type Read = (view: DataView, at: number) => number;

function readHalf(infinity: number): Read {
  return (view, at) => {
    const bits = view.getUint16(at, true);
    const magnitude = bits & 0x7fff;
    return magnitude > infinity ? Number.NaN : bits === magnitude ? magnitude : -magnitude;
  };
}

const FLOATS: Partial<Record<ElementType, Read>> = {
  float16: readHalf(0x7c00),
  bfloat16: readHalf(0x7f80),
  float32: (view, at) => view.getFloat32(at, true),
  float64: (view, at) => view.getFloat64(at, true),
};

const viewOf = ({ buffer, byteOffset, length }: Uint8Array) => new DataView(buffer, byteOffset, length);

/** The own element stays against a NaN, and between the two zeros. The kernels of allranks have another rule. */
function extreme(read: Read, size: number, sign: 1 | -1): Fold {
  return (own, received) => {
    const [ours, theirs] = [viewOf(own), viewOf(received)];
    for (let at = 0; at < own.length; at += size) {
      if (!(sign * read(ours, at) < sign * read(theirs, at))) continue;
      for (let half = at; half < at + size; half += 2) ours.setUint16(half, theirs.getUint16(half));
    }
  };
}

const REALS: Partial<Record<ElementType, ElementType>> = { complex64: 'float32', complex128: 'float64' };

export function reductionOf(kernels: Kernels, call: CollectiveCall): Reduction {
  const { elementType: given, collective } = call;
  const op = call.op as Combiner | 'avg';
  const type = REALS[given] ?? given;
  const elementSize = ELEMENT_SIZES[type];
  const read = op === 'min' || op === 'max' ? FLOATS[type] : undefined;
  const combiner = op === 'avg' ? 'sum' : op;
  return {
    elementSize,
    fold: read
      ? extreme(read, elementSize, op === 'max' ? 1 : -1)
      : (own, received) => kernels(type, combiner, own, received),
    finish(bytes, ranks) {
      if (op !== 'avg') return;
      // Except in an allReduce, torch divides complex numbers as such, which is by way of the reciprocal.
      if (type !== given && collective !== 'allReduce')
        combineElements(type, 'product', bytes, bytes, 1 / ranks);
      else kernels(type, 'quotient', bytes, ranks);
    },
  };
}
