// One rank of ../executors.js.
import { init } from '@allranks/collectives';
import '../../tests/executors/transports.js';
import { meanAllReduceTime } from '../small-allreduce.js';

/** Gives the mean microseconds of an allReduce of 8 bytes over `seconds`, after twice as long a warm-up. */
export default async function measure(_rank, backend, seconds) {
  const world = await init({ backend });
  await meanAllReduceTime(world, 2 * seconds);
  const time = await meanAllReduceTime(world, seconds);
  await world.close();
  return time;
}
