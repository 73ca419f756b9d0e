import type { Algorithm } from '../algorithms/algorithm.js';
import { allGather } from '../algorithms/all-gather/index.js';
import { allReduce } from '../algorithms/all-reduce/index.js';
import { allToAll } from '../algorithms/all-to-all/index.js';
import { barrier } from '../algorithms/barrier/index.js';
import { broadcast } from '../algorithms/broadcast/index.js';
import { gather } from '../algorithms/gather/index.js';
import { reduce } from '../algorithms/reduce/index.js';
import { reduceScatter } from '../algorithms/reduce-scatter/index.js';
import { scan } from '../algorithms/scan/index.js';
import { scatter } from '../algorithms/scatter/index.js';
import type { Collective } from '../schedule/request.js';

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
