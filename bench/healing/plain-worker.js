// @ts-check
// Steps for ever, and dies with its peers.
import { init } from '@allranks/collectives';
import { LENGTH, now, report } from './step.js';

const world = await init();
const gradient = new Float32Array(LENGTH);
await world.allReduce(gradient);
report({ size: world.size, at: now() });
for (;;) await world.allReduce(gradient);
