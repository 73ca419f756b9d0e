// The data, and the search within one rank's part of it.
export const DIMENSIONS = 16;
export const COUNT = 20_000;

/** Stands in for a file or a database. Any rank must be able to read any vector, since shards move. */
export function readVector(id) {
  return Float32Array.from({ length: DIMENSIONS }, (_, at) => Math.sin((id + 1) * (at + 1.37) ** 1.5));
}

/** Every `size`th vector, from number `rank` on. */
export function loadShard({ rank, size }) {
  const shard = [];
  for (let id = rank; id < COUNT; id += size) shard.push({ id, vector: readVector(id) });
  return shard;
}

/** The `k` best of some matches. Ties go by id, so that the answer does not depend on the shards. */
export const best = (matches, k) => matches.sort((a, b) => b.score - a.score || a.id - b.id).slice(0, k);

export function search(shard, { vector: query, k }) {
  const scoreOf = (vector) => vector.reduce((sum, value, at) => sum + value * query[at], 0);
  return best(
    shard.map(({ id, vector }) => ({ id, score: scoreOf(vector) })),
    k,
  );
}
