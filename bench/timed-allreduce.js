// @ts-check

/**
 * Repeats an allReduce of float32 for `seconds`, and gives its mean microseconds.
 *
 * @param {import('@allranks/collectives').ProcessGroup} group
 * @param {number} seconds
 */
export async function meanAllReduceTime(group, seconds, bytes = 8) {
  const data = new Float32Array(bytes / 4);
  const last = data.length - 1;
  const start = performance.now();
  for (let calls = 1; ; calls++) {
    data[last] = group.rank + 1;
    // This tells all ranks alike when to stop.
    data[0] = Number(performance.now() - start > 1000 * seconds);
    await group.allReduce(data);
    if (data[last] !== (group.size * (group.size + 1)) / 2)
      throw new Error(`${group.backend} gave ${data[last]}`);
    if (data[0] > 0) return (1000 * (performance.now() - start)) / calls;
  }
}
