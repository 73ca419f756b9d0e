/**
 * What the option `algorithm` takes. `ALGORITHMS` says which of these each collective has. Another backend has names of
 * its own, so any string is one.
 */
export type AlgorithmName =
  | 'bcube'
  | 'binomial'
  | 'bruck'
  | 'chain'
  | 'direct'
  | 'dissemination'
  | 'halvingDoubling'
  | 'hierarchical'
  | 'hierarchicalBinomial'
  | 'hierarchicalDoubling'
  | 'paced'
  | 'pairwise'
  | 'recursiveDoubling'
  | 'recursiveHalving'
  | 'ring'
  | 'scatterAllGather'
  | 'star'
  | 'tree'
  | 'twoRank'
  | (string & {});
