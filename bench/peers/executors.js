// One rank of ../executors.js.
import { init } from '@allranks/collectives';
import '../../tests/executors/transports.js';

const BATCH = 20;

/** Gives the microseconds that an allReduce of 8 bytes took in each batch of calls, after as long a warm-up. */
export default async function measure(rank, backend, seconds) {
  const world = await init({ backend });
  const times = [];
  const data = new Int32Array(2);
  const start = performance.now();
  // The second element tells all ranks alike when to stop.
  while (data[1] === 0) {
    const before = performance.now();
    for (let call = 0; call < BATCH; call++) {
      data[0] = rank + 1;
      data[1] = Number(before - start > 2000 * seconds);
      await world.allReduce(data);
      if (data[0] !== (world.size * (world.size + 1)) / 2) throw new Error(`${backend} gave ${data[0]}`);
    }
    if (before - start > 1000 * seconds) times.push((1000 * (performance.now() - before)) / BATCH);
  }
  await world.close();
  return times;
}
