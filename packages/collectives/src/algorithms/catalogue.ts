import type { Collective } from '../selection/request.js';
import type { Algorithm } from './algorithm.js';
import { allGather } from './all-gather/index.js';
import { allReduce } from './all-reduce/index.js';
import { allToAll } from './all-to-all/index.js';
import { barrier } from './barrier/index.js';
import { broadcast } from './broadcast/index.js';
import { gather } from './gather/index.js';
import { reduce } from './reduce/index.js';
import { reduceScatter } from './reduce-scatter/index.js';
import { scan } from './scan/index.js';
import { scatter } from './scatter/index.js';

/**
 * Every algorithm. Its position in its list travels in a call's signature, in four bits, so a list only
 * grows at its end and to 16 entries at most.
 */
export const CATALOGUE: Readonly<Record<Collective, readonly Algorithm[]>> = {
  allReduce,
  reduce,
  broadcast,
  allGather,
  gather,
  scatter,
  reduceScatter,
  allToAll,
  scan,
  barrier,
};
