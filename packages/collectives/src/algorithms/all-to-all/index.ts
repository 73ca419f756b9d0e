import { bruck } from './bruck.js';
import { pairwise } from './pairwise.js';

export const allToAll = [bruck, pairwise];
