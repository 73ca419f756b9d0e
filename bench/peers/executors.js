// One rank of ../executors.js.
import { init } from '@allranks/collectives';
import '../../tests/executors/transports.js';

/** Gives the mean microseconds of an allReduce of 8 bytes over `seconds`, after twice as long a warm-up. */
export default async function measure(rank, backend, seconds) {
  const world = await init({ backend });
  const data = new Int32Array(2);
  const repeatFor = async (duration) => {
    const start = performance.now();
    for (let calls = 1; ; calls++) {
      data[0] = rank + 1;
      // This tells all ranks alike when to stop.
      data[1] = Number(performance.now() - start > duration);
      await world.allReduce(data);
      if (data[0] !== (world.size * (world.size + 1)) / 2) throw new Error(`${backend} gave ${data[0]}`);
      if (data[1] > 0) return (1000 * (performance.now() - start)) / calls;
    }
  };
  await repeatFor(2000 * seconds);
  const time = await repeatFor(1000 * seconds);
  await world.close();
  return time;
}
