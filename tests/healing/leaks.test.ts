import { expect, test } from 'vitest';
import { start } from '../failures/setups.js';

const ROUNDS = 8;

// bench/healing.js looks at the whole process, over hundreds of kills.
test.each(['auto', 'net'])('on %s, ranks that come and go leave nothing behind', async (backend) => {
  const job = await start(1, backend);
  const visits = job.add().run(async ({ allranks }, rounds) => {
    for (let round = 0; round < rounds; round++) {
      const group = await allranks.init({ late: true });
      // The member's shrink may overtake the end of this.
      await group.allGatherObject(group.signal.aborted).catch(() => {});
      await group.close();
    }
  }, ROUNDS);
  const { descriptors, counts } = await job.ranks[0].run(async ({ world, require, sleep }, rounds) => {
    const open = () => require('node:fs').readdirSync('/proc/self/fd').length;
    let first = 0;
    // `world` stays in reach, as in a program that holds its first group.
    let group = world;
    for (let round = 0; round < rounds; round++) {
      group = await group.grow({ minSize: 2 });
      await group.allGatherObject(group.signal.aborted);
      group = await group.shrink();
      first ||= open();
    }
    // Nobody has waited for the last connections to close.
    for (let tries = 0; open() > first && tries < 500; tries++) await sleep(10);
    const descriptors = open() - first;
    const { snapshot, nodes, strings } = await new Response(require('node:v8').getHeapSnapshot()).json();
    const { node_fields: fields, node_types: types } = snapshot.meta;
    const counts = {};
    for (let at = 0; at < nodes.length; at += fields.length) {
      const name = strings[nodes[at + 1]];
      if (types[0][nodes[at]] === 'object' && /^(GroupState|NativeMessenger|Router|Doorkeeper)$/.test(name))
        counts[name] = (counts[name] ?? 0) + 1;
    }
    return { descriptors, counts };
  }, ROUNDS);
  await visits;
  expect(descriptors).toBeLessThanOrEqual(0);
  expect(counts.GroupState).toBeGreaterThan(0);
  for (const [name, count] of Object.entries(counts)) expect(count, name).toBeLessThan(ROUNDS);
  expect(await job.store.numKeys()).toBeLessThan(10);
});
