import { binomial } from './binomial.js';
import { chain } from './chain.js';
import { direct } from './direct.js';
import { hierarchical, hierarchicalBinomial } from './hierarchical.js';
import { scatterAllGather } from './scatter-all-gather.js';

export const broadcast = [binomial, scatterAllGather, chain, direct, hierarchical, hierarchicalBinomial];
