/*
 * Every block goes around a ring of the hosts, and ends at the rank that owns it. On each host one rank carries
 * it, and adds the contributions of all ranks there. So a host sends one sum for each foreign block. The ranks of
 * a host take turns as carriers, and so each does as much as in a flat ring.
 *
 * Cost: for h hosts of m ranks, (h-1)(α + bβ + bγ) between hosts on each rank, and h(m-1)(α + bβ + bγ) inside one.
 * Scratch: up to 3 chunks, and 3 more to premultiply.
 */
import { Team } from '../../schedule/index.js';
import type { Algorithm } from '../algorithm.js';
import { hostsOf } from '../patterns/hosts.js';

export const hierarchical: Algorithm = {
  name: 'hierarchical',
  write(builder, { topology, rank, inputs, outputs: [result] }) {
    const { members, indexOf, starts, most } = hostsOf(topology);
    const hosts = new Team(members.length, indexOf[rank]);
    const local = Team.of(members[hosts.index], rank);
    const nextSum = builder.scratch.pool(3);
    const nextProduct = builder.scratch.pool(3);

    // One ring after the other, so that a rank which carries for several needs no more scratch.
    for (let lane = 0; lane < most; lane++) {
      for (let step = 1; step <= hosts.size; step++) {
        const home = hosts.ahead(-step);
        if (lane >= members[home].length) continue;
        const block = inputs[members[home][lane]];
        const carrierOn = (host: number) =>
          members[host].at((starts[home] + lane - starts[host]) % members[host].length)!;
        if (carrierOn(hosts.index) !== rank) {
          builder.send(carrierOn(hosts.index), [builder.contribution(block, nextProduct)]);
          continue;
        }
        const isOwn = step === hosts.size;
        const target = isOwn ? result : nextSum(block);
        let partial = builder.contribution(block, () => target);
        const senders = step > 1 ? [...local.others(), carrierOn(hosts.ahead(-1))] : local.others();
        const heard = senders.map((peer) => {
          const received = builder.recvReduce(peer, [target], [partial]);
          partial = target;
          return received;
        });
        if (isOwn) builder.finish(result, partial);
        else builder.send(carrierOn(hosts.ahead(1)), [partial], heard);
      }
    }
  },
};
