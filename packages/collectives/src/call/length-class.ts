/** Each doubling of the length has 2 to this power classes, so a length is at most a sixteenth below its class. */
const FINENESS = 4;
/** Longer blocks take so long to move that planning each length costs nothing. */
const LONGEST = 2 ** 26;

const widthAt = (length: number) => 1 << Math.max(0, 31 - FINENESS - Math.clz32(length - 1));

/** The longest of the block lengths that share a plan with this one. A power of two is its own. */
export function classOf(length: number): number {
  if (length <= 1 || length > LONGEST) return length;
  const width = widthAt(length);
  return (length + width - 1) & -width;
}

/** The shortest length of a class. */
export function shortestIn(longest: number): number {
  return longest <= 1 || longest > LONGEST ? longest : longest - widthAt(longest) + 1;
}
