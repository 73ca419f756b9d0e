import { binomial } from './binomial.js';
import { chain } from './chain.js';
import { direct } from './direct.js';
import { hierarchical } from './hierarchical.js';

export const reduce = [binomial, chain, direct, hierarchical];
