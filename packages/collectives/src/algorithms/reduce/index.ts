import { binomial } from './binomial.js';
import { chain } from './chain.js';
import { direct } from './direct.js';

export const reduce = [binomial, chain, direct];
