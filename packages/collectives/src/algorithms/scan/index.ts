import { chain } from './chain.js';
import { recursiveDoubling } from './recursive-doubling.js';

export const scan = [recursiveDoubling, chain];
