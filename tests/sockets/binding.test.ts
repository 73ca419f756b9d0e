import { describe, expect, test } from 'vitest';
import { coresIn, cpuShare } from '../../packages/engine/src/cpu-share.js';
import { start } from '../failures/setups.js';
import { lacks, lacksCommand } from '../harness/prerequisites.js';

const { cores, quotas } = cpuShare();
const allowed = coresIn(cores);
const hasTwoCores = allowed.length >= 2 && quotas.every((quota) => quota.cores >= 2);

/** Joins, and gives whether the engine was told that it is crowded. */
async function joinAndWatch({ allranks, require }) {
  const addon = require('@allranks/engine').loadAddon(
    `file://${require.resolve('@allranks/engine')}`,
    'engine',
  );
  const { setSharing } = addon;
  let crowded = false;
  addon.setSharing = (...args) => {
    [crowded] = args;
    setSharing(...args);
  };
  await allranks.init();
  return crowded;
}

describe.skipIf(lacksCommand('taskset') || lacks('two whole cores', hasTwoCores))(
  'ranks bound to cores',
  () => {
    test.each([
      [
        [0, 1],
        [false, false],
      ],
      [
        [1, 0, 1],
        [true, false, true],
      ],
    ])('on %j are crowded: %j', async (places, expected) => {
      const prefix = (rank) => ['taskset', '-c', `${allowed[places[rank]]}`];
      const job = await start(places.length, 'tcp', { init: false, prefix });
      expect(await job.run(joinAndWatch)).toEqual(expected);
    });
  },
);
