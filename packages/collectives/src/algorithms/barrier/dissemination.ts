/*
 * In round k every rank sends an empty message to the rank 2^k places on.
 *
 * Cost: ⌈log p⌉α. Scratch: none.
 * Hensgen, Finkel and Manber, "Two Algorithms for Barrier Synchronization", 1988.
 */
import type { Algorithm } from '../algorithm.js';
import { disseminate } from '../patterns/dissemination.js';

export const dissemination: Algorithm = {
  name: 'dissemination',
  write: (builder, { team }) => disseminate(builder, team),
};
