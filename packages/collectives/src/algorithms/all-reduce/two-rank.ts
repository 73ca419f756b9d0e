/*
 * Two ranks send each other their data in full duplex, and both combine all of it.
 *
 * Cost: α + nβ + nγ. Scratch: none; the executor buffers one chunk.
 */
import type { Algorithm } from '../algorithm.js';
import { overArrays } from './arrays.js';
import { reduceByDoubling } from './recursive-doubling.js';

export const twoRank: Algorithm = {
  name: 'twoRank',
  applies: ({ size }) => size <= 2,
  // The exchange is a single round of recursive doubling.
  write: overArrays(reduceByDoubling),
};
