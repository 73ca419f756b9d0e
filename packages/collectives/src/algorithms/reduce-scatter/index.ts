import { direct } from './direct.js';
import { recursiveHalving } from './recursive-halving.js';
import { ring } from './ring.js';

export const reduceScatter = [recursiveHalving, ring, direct];
