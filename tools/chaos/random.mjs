import { createHash } from 'node:crypto';

/** Random choices that depend on nothing but the keys. */
export function createRandom(...keys) {
  let block = createHash('sha512').update(JSON.stringify(keys)).digest();
  let used = 0;
  const fraction = () => {
    if (used === block.length) [block, used] = [createHash('sha512').update(block).digest(), 0];
    used += 4;
    return block.readUInt32LE(used - 4) / 2 ** 32;
  };
  const below = (limit) => Math.floor(fraction() * limit);
  return {
    below,
    /** Both ends are included. */
    between: (least, most) => least + below(most - least + 1),
    chance: (probability) => fraction() < probability,
    pick: (items) => items[below(items.length)],
    shuffle: (items) =>
      items
        .map((item) => ({ item, place: fraction() }))
        .sort((a, b) => a.place - b.place)
        .map(({ item }) => item),
  };
}
