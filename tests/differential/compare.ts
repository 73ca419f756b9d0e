import { FLOATS } from './cases.js';

/** Reads a float from its fields, with none of the library's code. */
function floatAt(bytes, offset, { exponent, fraction, bytes: width }) {
  if (width === 8) return bytes.readDoubleLE(offset);
  if (width === 4) return bytes.readFloatLE(offset);
  const bits = bytes.readUInt16LE(offset);
  const field = (bits & 0x7fff) >> fraction;
  if (field === 2 ** exponent - 1) return Number.NaN;
  const significand = (bits % 2 ** fraction) / 2 ** fraction + Math.min(field, 1);
  return (bits >> 15 ? -1 : 1) * significand * 2 ** (Math.max(field, 1) - 2 ** (exponent - 1) + 1);
}

/**
 * How far apart two orders of evaluation can end. Each side rounds once for each term, by at most half a unit
 * in the last place of a partial result, and the inputs are below 2.
 */
function tolerance({ op, call, ranks }, { fraction }, expected) {
  const terms = ranks.length * (call === 'allReduce list' ? 2 : 1);
  const largest = { sum: 2 * terms, premulSum: 6 * terms, avg: 2, product: Math.abs(expected) }[op];
  return terms * 2 ** -fraction * largest;
}

/**
 * The one intended difference. Our average of two arrays on each rank divides by the number of contributions.
 * torch divides its first array by the number of ranks, and leaves the sum in its second.
 */
function torchExcess({ call, op, ranks }, inFirstHalf) {
  if (call !== 'allReduce list' || op !== 'avg') return 1;
  return inFirstHalf ? 2 : 2 * ranks.length;
}

/** Words the first difference between two results, if there is one. Only float arithmetic may round. */
export function difference(each, ours, theirs) {
  if (ours.length !== theirs.length) return `${ours.length} bytes, but torch has ${theirs.length}`;
  if (ours.equals(theirs)) return undefined;
  const float = FLOATS[each.dtype];
  if (!float || [undefined, 'min', 'max'].includes(each.op)) {
    const at = ours.findIndex((byte, index) => byte !== theirs[index]);
    return `byte ${at} is ${ours[at]}, but torch has ${theirs[at]}`;
  }
  for (let offset = 0; offset < ours.length; offset += float.bytes) {
    const actual = floatAt(ours, offset, float);
    const expected = floatAt(theirs, offset, float) / torchExcess(each, offset < ours.length / 2);
    if (!(Math.abs(actual - expected) <= tolerance(each, float, expected))) {
      return `number ${offset / float.bytes} is ${actual}, but torch has ${expected}`;
    }
  }
  return undefined;
}
