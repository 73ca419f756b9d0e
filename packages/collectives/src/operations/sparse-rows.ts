// Sorting and merging the rows of sparse arrays. The work follows the number of rows.
import { combineElements, ELEMENT_SIZES, type ElementType } from '@allranks/core';

/** Some rows of an array. Each fills a buffer. */
export interface Rows {
  /** Two words for each, the low one first: the bytes of a 64-bit integer. */
  readonly indices: Uint32Array;
  readonly values: Uint8Array;
}

const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;
/** Up to this many rows, comparing them is quicker than counting digits. */
const FEW = 64;

/** The rows' positions in the order of their indices, with equal ones in the order given: a radix sort. */
function orderOf(indices: Uint32Array): Uint32Array {
  const count = indices.length / 2;
  let order = new Uint32Array(count);
  for (let row = 0; row < count; row++) order[row] = row;
  if (count <= FEW) {
    return order.sort(
      (a, b) => indices[2 * a + 1] - indices[2 * b + 1] || indices[2 * a] - indices[2 * b] || a - b,
    );
  }
  let sorted = new Uint32Array(count);
  let [words, sortedWords] = [new Uint32Array(count), new Uint32Array(count)];
  const starts = new Uint32Array(DIGITS);
  for (let half = 0; half < 2; half++) {
    let varying = 0;
    for (let at = 0; at < count; at++) {
      words[at] = indices[2 * order[at] + half];
      varying |= words[at] ^ words[0];
    }
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      if (((varying >>> shift) & (DIGITS - 1)) === 0) continue;
      starts.fill(0);
      for (let at = 0; at < count; at++) starts[(words[at] >>> shift) & (DIGITS - 1)]++;
      for (let digit = 0, start = 0; digit < DIGITS; digit++) {
        start += starts[digit];
        starts[digit] = start - starts[digit];
      }
      for (let at = 0; at < count; at++) {
        const place = starts[(words[at] >>> shift) & (DIGITS - 1)]++;
        sorted[place] = order[at];
        sortedWords[place] = words[at];
      }
      [order, sorted, words, sortedWords] = [sorted, order, sortedWords, words];
    }
  }
  return order;
}

/** The arrays whose `+=` is a type's sum. A complex number is two of its parts. */
const SUMMED_AS = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float16: Uint16Array,
  bfloat16: Uint16Array,
  float32: Float32Array,
  float64: Float64Array,
  complex64: Float32Array,
  complex128: Float64Array,
} satisfies Record<ElementType, unknown>;

/** From this many numbers on, `set` copies a row faster than a loop. */
const LONG_ROW = 48;

/** For each row, the place of its index among the different ones. Gives those too. */
function placesOf(all: Uint32Array): { places: Uint32Array; indices: Uint32Array } {
  const order = orderOf(all);
  const places = new Uint32Array(order.length);
  const indices = new Uint32Array(all.length);
  let end = 0;
  for (let at = 0; at < order.length; at++) {
    const row = order[at];
    const [low, high] = [all[2 * row], all[2 * row + 1]];
    if (end === 0 || low !== indices[end - 2] || high !== indices[end - 1]) {
      indices[end++] = low;
      indices[end++] = high;
    }
    places[row] = end / 2 - 1;
  }
  return { places, indices: end === all.length ? indices : indices.slice(0, end) };
}

/**
 * Sorts rows by index, and adds those with the same, in the order given.
 *
 * @param parts - Their `values` need not fill a buffer, but must be aligned for the type.
 * @param room - Gives a buffer that holds anything.
 */
export function merge(
  parts: readonly Rows[],
  type: ElementType,
  rowLength: number,
  room: (byteLength: number) => Uint8Array,
): Rows {
  const all = new Uint32Array(parts.reduce((total, { indices }) => total + indices.length, 0));
  parts.reduce((end, { indices }) => {
    all.set(indices, end);
    return end + indices.length;
  }, 0);
  const { places, indices } = placesOf(all);
  const rowBytes = rowLength * ELEMENT_SIZES[type];
  const values = room((indices.length / 2) * rowBytes);
  const Numbers = SUMMED_AS[type] as Float64ArrayConstructor;
  const width = rowBytes / Numbers.BYTES_PER_ELEMENT;
  const isHalf = type === 'float16' || type === 'bfloat16';
  const sums = new Numbers(values.buffer);
  const begun = new Uint8Array(indices.length / 2);
  let row = 0;
  for (const part of parts) {
    const { buffer, byteOffset, length } = part.values;
    const terms = new Numbers(buffer, byteOffset, length / Numbers.BYTES_PER_ELEMENT);
    for (let left = part.indices.length / 2, from = 0; left > 0; left--, from += width) {
      const place = places[row++];
      const to = place * width;
      if (begun[place] === 0) {
        begun[place] = 1;
        if (width >= LONG_ROW) sums.set(terms.subarray(from, from + width), to);
        else for (let at = 0; at < width; at++) sums[to + at] = terms[from + at];
      } else if (isHalf) {
        const sum = values.subarray(2 * to, 2 * (to + width));
        combineElements(type, 'sum', sum, sum, part.values.subarray(2 * from, 2 * (from + width)));
      } else for (let at = 0; at < width; at++) sums[to + at] += terms[from + at];
    }
  }
  return { indices, values };
}
