/*
 * Every rank sends its block straight to every other. Nothing is forwarded, so nobody waits for a third rank.
 *
 * Cost: (p-1)(α + bβ). Scratch: none.
 */
import type { Algorithm } from '../algorithm.js';
import { exchangeWithAll } from '../all-to-all/pairwise.js';

export const direct: Algorithm = {
  name: 'direct',
  write: (builder, { team, inputs: [own], outputs }) => exchangeWithAll(builder, team, () => own, outputs),
};
