/** A seeded generator (xorshift32). It gives a function from a bound to an integer below it. */
export function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}

export const pick = (random, list) => list[random(list.length)];

const EDGES = [0, 1, 8192, 2 ** 17, 2 ** 23, 2 ** 26, 2 ** 30, 2 ** 31, 2 ** 32, 2 ** 53, 2 ** 63];
const BYTES = [0, 1, 10, 18, 19, 32, 48, 102, 127, 128, 255];
const MAX_INPUT_BYTES = 4096;

/** One to four random edits of `input`. Pieces of other inputs come from `corpus`. */
export function mutate(random, input, corpus) {
  const piece = (source) => source.subarray(random(source.length)).subarray(0, 1 + random(64));
  const edge = () => BigInt(pick(random, EDGES)) + BigInt(random(3) - 1);
  let bytes = input;
  for (let edits = 1 + random(4); edits > 0; edits--) {
    const at = random(bytes.length + 1);
    const [removed, inserted] = pick(random, [
      () => [1, Buffer.of(bytes[at] ^ (1 << random(8)))],
      () => [1, Buffer.of(random(256))],
      () => [random(2), Buffer.of(pick(random, BYTES))],
      () => [8, Buffer.from(BigUint64Array.of(edge()).buffer)],
      () => [1 + random(16), Buffer.alloc(0)],
      () => [bytes.length, Buffer.alloc(0)],
      () => [0, piece(bytes)],
      () => [random(8), piece(pick(random, corpus))],
      () => [0, pick(random, corpus)],
    ])();
    bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
  }
  return bytes.subarray(0, MAX_INPUT_BYTES);
}

/** The input in random pieces. */
export function split(random, input) {
  const pieces = [];
  for (let at = 0; at < input.length; at += pieces.at(-1).length) {
    pieces.push(Buffer.from(input.subarray(at, at + 1 + random(pick(random, [2, 16, 256])))));
  }
  return pieces;
}
