// For local.js. As a command it times `runLocal`; under `spawn` it is a rank that joins and leaves.
import { fileURLToPath } from 'node:url';
import { init, runLocal } from '@allranks/collectives';
import { median } from '../median.js';

export default async function joinAndLeave() {
  await (await init()).close();
}

/** The milliseconds of one of `count` calls. */
async function time(count, call) {
  const start = performance.now();
  for (let index = 0; index < count; index++) await call();
  return (performance.now() - start) / count;
}

async function measure(size) {
  const awaiting = async (count) => {
    await time(count, async () => {});
    return 1e6 * (await time(count, async () => {}));
  };
  const empty = () => time(1, () => runLocal(size, () => {}));
  const before = await awaiting(200_000);
  const cold = await empty();
  const later = [];
  while (later.length < 21) later.push(await empty());
  const [allReduce] = await runLocal(size, (group) => time(500, () => group.allReduce(new Float32Array(2))));
  const [during] = await runLocal(1, () => awaiting(5000));
  return {
    cold,
    warm: median(later),
    allReduce: 1000 * allReduce,
    before,
    during,
    after: await awaiting(200_000),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.log(JSON.stringify(await measure(Number(process.argv[2]))));
