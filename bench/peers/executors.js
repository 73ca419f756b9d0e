// One rank of ../executors.js.
import { init } from '@allranks/collectives';
import '@allranks/transport-net';
import '../../tests/executors/transports.js';
import { meanAllReduceTime } from '../timed-allreduce.js';

/** Gives the mean microseconds of an allReduce of each size over `seconds`, after twice as long a warm-up. */
export default async function measure(_rank, backend, seconds, sizes) {
  const world = await init({ backend });
  const times = [];
  for (const bytes of sizes) {
    await meanAllReduceTime(world, 2 * seconds, bytes);
    times.push(await meanAllReduceTime(world, seconds, bytes));
  }
  await world.close();
  return times;
}
