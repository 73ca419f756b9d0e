import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { COUNT, DIMENSIONS, readVector } from '../../examples/search/vectors.js';
import { cli, eventually } from '../../packages/cli/test/launcher.js';
import { freePort } from '../harness/ports.js';

const SERVICE = fileURLToPath(new URL('../../examples/search/service.js', import.meta.url));
const vectors = Array.from({ length: COUNT }, (_, id) => readVector(id));

test('the search service answers rightly while a shard, and then its front, is killed and replaced', async () => {
  const port = await freePort();
  const run = cli('run -n 3 --replace 2', [SERVICE, port]);
  onTestFinished(() => run.child.kill() && run.ended);
  let searches = 0;
  /** Gives the ranks that have answered. */
  async function search() {
    searches++;
    const query = Array.from({ length: DIMENSIONS }, (_, at) => Math.cos(searches * (at + 1)));
    const { matches, ranks } = await (await fetch(`http://127.0.0.1:${port}/?k=5&vector=${query}`)).json();
    const scores = vectors.map((vector) => query.reduce((sum, value, at) => sum + value * vector[at], 0));
    const ids = [...scores.keys()].sort((a, b) => scores[b] - scores[a]).slice(0, 5);
    expect(matches.map(({ id }) => id)).toEqual(ids);
    return ranks.join();
  }
  const kill = async (rank) =>
    process.kill(Number((await run.printed(RegExp(`\\[${rank}\\] process (\\d+)`, 'g')))[0]), 'SIGKILL');

  await run.printed(/listening/g);
  expect((await fetch(`http://127.0.0.1:${port}/?vector=1`)).status).toBe(400);
  expect(await search()).toBe('0,1,2');
  // No search fails, not even those that are under way.
  await Promise.all([search(), search(), kill(1)]);
  while ((await search()) !== '0,2,3');

  await kill(0);
  await run.printed(/listening/g, 2);
  await eventually(() => fetch(`http://127.0.0.1:${port}/`));
  while ((await search()) !== '2,3,4');
});
