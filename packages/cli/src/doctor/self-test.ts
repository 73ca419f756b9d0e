import { init } from '@allranks/collectives';

// Long enough to be sent in several chunks.
const LENGTH = 300_007;

/** One of the two ranks of the self-test. Gives what went wrong, or nothing. */
export default async function selfTest(rank: number, backend: string, timeout: number) {
  try {
    const world = await init({ backend, timeout });
    const data = Int32Array.from({ length: LENGTH }, (_, index) => (rank + 1) * index + rank);
    await world.allReduce(data);
    await world.close();
    const wrong = data.findIndex((value, index) => value !== 3 * index + 1);
    return wrong < 0 ? undefined : `allReduce gave ${data[wrong]} at index ${wrong}, not ${3 * wrong + 1}.`;
  } catch (error) {
    return (error as Error).message;
  }
}
