import { bruck } from './bruck.js';
import { paced } from './paced.js';
import { pairwise } from './pairwise.js';

export const allToAll = [bruck, pairwise, paced];
