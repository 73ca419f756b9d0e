/** A seeded source of whole numbers below a limit. */
export function createRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) % limit;
  };
}

const EDGES = [0, 1, 2, 3, 4, 7, 15, 16, 17, 65_536, 65_537, 2 ** 32, 2 ** 53 - 1, 2 ** 53, -1, -0, 0.5, NaN];

/** A copy of `original` with one piece of damage. Most keep the length, so that parsing goes on. */
export function mutate(original, random) {
  const bytes = Buffer.from(original);
  if (bytes.length < 16) return Buffer.concat([bytes, Buffer.of(random(256))]);
  const at = random(bytes.length);
  const kind = random(10);
  if (kind === 0) return bytes.subarray(0, at);
  if (kind === 1) return Buffer.concat([bytes.subarray(0, at), Buffer.of(random(256)), bytes.subarray(at)]);
  if (kind === 2) bytes[random(2)] = random(13);
  else if (kind === 3) bytes[at] = '0123456789-"[]{},'.charCodeAt(random(17));
  else if (kind < 6) bytes[at] ^= 1 << random(8);
  else bytes.writeDoubleLE(EDGES[random(EDGES.length)], 8 + 8 * random(Math.min(5, (bytes.length >> 3) - 1)));
  return bytes;
}
