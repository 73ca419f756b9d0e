import { bcube } from './bcube.js';
import { direct } from './direct.js';
import { halvingDoubling } from './halving-doubling.js';
import { hierarchical, hierarchicalDoubling } from './hierarchical.js';
import { recursiveDoubling } from './recursive-doubling.js';
import { ring } from './ring.js';
import { star } from './star.js';
import { twoRank } from './two-rank.js';

export const allReduce = [
  twoRank,
  recursiveDoubling,
  ring,
  halvingDoubling,
  bcube,
  star,
  hierarchical,
  hierarchicalDoubling,
  direct,
];
