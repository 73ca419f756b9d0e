/*
 * The data goes to one leader on each host (on its own, that is the root), and from there down a binomial
 * tree. So it enters each host once. Empty messages climb those trees first, to say who has called.
 *
 * `hierarchical` links the hosts in a chain, so the data also leaves each at most once.
 * `hierarchicalBinomial` links them in a binomial tree, which has fewer hops.
 *
 * Cost: for m ranks a host, ⌈log m⌉(2α + nβ) inside it, and that algorithm's over the hosts. Scratch: none.
 */

import type { Algorithm } from '../algorithm.js';
import { disseminate } from '../patterns/dissemination.js';
import { teamsAround } from '../patterns/hosts.js';
import { forwardAlong } from '../patterns/ring.js';
import { broadcastDown, reduceUp } from '../patterns/tree.js';
import { broadcastInRounds } from './binomial.js';

function throughLeaders(across: typeof broadcastInRounds): Algorithm['write'] {
  return (builder, task) => {
    const [data] = task.inputs;
    const { local, leaders } = teamsAround(task);
    const heard = reduceUp(builder, local, []);
    broadcastDown(builder, local, [data], local.index === 0 ? across(builder, leaders, data, heard) : []);
  };
}

export const hierarchical: Algorithm = {
  name: 'hierarchical',
  write: throughLeaders((builder, leaders, data, heard) => {
    forwardAlong(builder, leaders, data);
    return disseminate(builder, leaders, heard);
  }),
};

export const hierarchicalBinomial: Algorithm = {
  name: 'hierarchicalBinomial',
  write: throughLeaders(broadcastInRounds),
};
