// @ts-check

/**
 * Repeats an allReduce of 8 bytes for `seconds`, and gives its mean microseconds.
 *
 * @param {import('@allranks/collectives').ProcessGroup} group
 * @param {number} seconds
 */
export async function meanAllReduceTime(group, seconds) {
  const data = new Int32Array(2);
  const start = performance.now();
  for (let calls = 1; ; calls++) {
    data[0] = group.rank + 1;
    // This tells all ranks alike when to stop.
    data[1] = Number(performance.now() - start > 1000 * seconds);
    await group.allReduce(data);
    if (data[0] !== (group.size * (group.size + 1)) / 2) throw new Error(`${group.backend} gave ${data[0]}`);
    if (data[1] > 0) return (1000 * (performance.now() - start)) / calls;
  }
}
