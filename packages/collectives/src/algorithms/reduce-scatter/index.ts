import { direct } from './direct.js';
import { hierarchical } from './hierarchical.js';
import { recursiveHalving } from './recursive-halving.js';
import { ring } from './ring.js';

export const reduceScatter = [recursiveHalving, ring, direct, hierarchical];
