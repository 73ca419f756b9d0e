// Conversions between numbers and the bits of the 16-bit floats. A number is first rounded to float32, in
// which these types are computed, and then to nearest even.
const single = new Float32Array(1);
const singleBits = new Uint32Array(single.buffer);

function bitsOf(value: number): number {
  single[0] = value;
  return singleBits[0];
}

function shiftRounding(bits: number, places: number): number {
  return (bits + (1 << (places - 1)) - 1 + ((bits >>> places) & 1)) >>> places;
}

export function fromBfloat16(bits: number): number {
  singleBits[0] = bits << 16;
  return single[0];
}

export function toBfloat16(value: number): number {
  return Number.isNaN(value) ? 0x7fc0 : shiftRounding(bitsOf(value), 16);
}

export function fromFloat16(bits: number): number {
  const exponent = (bits >>> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 0) return fraction * (bits & 0x8000 ? -(2 ** -24) : 2 ** -24);
  singleBits[0] =
    ((bits & 0x8000) << 16) | ((exponent === 31 ? 255 : exponent + 112) << 23) | (fraction << 13);
  return single[0];
}

export function toFloat16(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const bits = bitsOf(value);
  const sign = (bits >>> 16) & 0x8000;
  const magnitude = bits & 0x7fffffff;
  const exponent = magnitude >>> 23;
  if (exponent > 112) return sign | Math.min(shiftRounding(magnitude - (112 << 23), 13), 0x7c00);
  if (exponent < 102) return sign;
  return sign | shiftRounding((magnitude & 0x7fffff) | 0x800000, 126 - exponent);
}
