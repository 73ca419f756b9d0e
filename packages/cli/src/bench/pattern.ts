import type { ScalarFormat, Scalars } from './scalars.js';

// A prime, so that data which lands a chunk or a block away from its place does not look right.
const PERIOD = 251;
const TILE = PERIOD * 64;

/** What a rank starts with at an index. The benchmark's peers use the same formula. */
export function startValue(rank: number, index: number): number {
  return 1 + (((index % PERIOD) * 7 + rank * 13) % 61);
}

/** The bytes of an array. */
export function bytesOf(scalars: Scalars): Buffer {
  return Buffer.from(scalars.buffer, scalars.byteOffset, scalars.byteLength);
}

/** Makes a function that gives an array a rank's start values, at the speed of a copy and with no garbage. */
export function filler(scalars: Scalars, format: ScalarFormat, rank: number): () => void {
  const tile = new format.Array(Math.min(scalars.length, TILE));
  for (let i = 0; i < tile.length; i++) tile[i] = format.encode(startValue(rank, i));
  const [source, target] = [bytesOf(tile), bytesOf(scalars)];
  const whole = target.length - (target.length % source.length || 0);
  const rest = source.subarray(0, target.length - whole);
  return () => {
    for (let offset = 0; offset < whole; offset += source.length) target.set(source, offset);
    if (rest.length > 0) target.set(rest, whole);
  };
}

/**
 * Throws unless every scalar holds `expected(index)`, within the error of so many additions.
 * `expected` must repeat as the start values do.
 */
export function verify(
  scalars: Scalars,
  format: ScalarFormat,
  additions: number,
  expected: (index: number) => number,
): void {
  const wanted = Array.from({ length: PERIOD }, (_, index) => expected(index));
  if (format.roundoff === 0) {
    const wrapped = new format.Array(1);
    for (const [index, value] of wanted.entries()) {
      wrapped[0] = format.encode(value);
      wanted[index] = format.decode(wrapped[0]);
    }
  }
  const repeats =
    scalars.length > PERIOD &&
    bytesOf(scalars.subarray(PERIOD)).equals(bytesOf(scalars.subarray(0, -PERIOD)));
  const tolerance = additions * format.roundoff;
  for (let i = 0, end = repeats ? PERIOD : scalars.length; i < end; i++) {
    const [got, want] = [format.decode(scalars[i]), wanted[i % PERIOD]];
    if (!(Math.abs(got - want) <= Math.abs(want) * tolerance)) {
      throw new Error(`wrong result: ${got} at index ${i}, where ${want} was expected`);
    }
  }
}
