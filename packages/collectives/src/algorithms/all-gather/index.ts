import { bruck } from './bruck.js';
import { direct } from './direct.js';
import { hierarchical } from './hierarchical.js';
import { ring } from './ring.js';

export const allGather = [bruck, ring, direct, hierarchical];
