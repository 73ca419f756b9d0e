import { expect, test } from 'vitest';
import { ALL, start } from './setups.js';

const prefix = () => ['sh', '-c', 'ulimit -n 128 && exec "$@"', 'sh'];

/** Joins and closes, on rank 1 with only so many descriptors to spare. Gives the error's message, if any. */
async function joinWith({ allranks, rank, state, require }, spare, name) {
  const { closeSync, openSync } = require('node:fs');
  const hoard = [];
  try {
    while (rank === 1) hoard.push(openSync('/dev/null'));
  } catch {}
  for (const descriptor of hoard.splice(0, spare)) closeSync(descriptor);
  try {
    // A rank that cannot even reach the store leaves the others to their timeout, so they are not kept waiting.
    await (await allranks.init({ name, signal: state.giveUp.signal })).close();
  } catch (error) {
    return error.message;
  } finally {
    for (const descriptor of hoard) closeSync(descriptor);
  }
}

test.each(ALL)('over %s, init says which limit to raise, wherever descriptors run out', async (backend) => {
  const job = await start(3, backend, { init: false, prefix });
  let attempts = 0;
  const attempt = async (spare) => {
    const name = `attempt ${attempts++}`;
    await job.run(({ state }) => {
      state.giveUp = new AbortController();
    });
    const outcomes = job.ranks.map((rank) => rank.run(joinWith, spare, name));
    const message = await outcomes[1];
    if (message) await job.run(({ state }) => state.giveUp.abort());
    expect(String(await Promise.all(outcomes)), `with ${spare} to spare`).not.toMatch(/died|declared/);
    return message;
  };
  // The first has all that it needs, and loads the code.
  expect(await attempt(100)).toBeUndefined();
  let spare = 0;
  for (let message = await attempt(spare); message; message = await attempt(++spare)) {
    expect(message, `with ${spare} to spare`).toContain('ulimit -n');
  }
  expect(spare).toBeGreaterThan(3);
  // With one too few, they run out in the middle of the handshakes, at a different point each time.
  for (let round = 0; round < 20; round++) {
    const message = await attempt(spare - 1);
    // Where no dials cross, one fewer may do.
    if (message !== undefined) expect(message).toContain('ulimit -n');
  }
});
