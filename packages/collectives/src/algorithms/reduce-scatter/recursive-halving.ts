/*
 * A rank holds partial results for its own block and those that follow it. In each round it sends the far
 * half to the rank that owns the first of them, and adds what it is sent to the near half. This is Bruck's
 * allGather run backwards, so any number of ranks takes ⌈log p⌉ rounds.
 *
 * Cost: ⌈log p⌉α + (p-1)b(β + γ). Scratch: at most 8 chunks of partial results, and a few for packing.
 */
import { SCRATCH } from '@allranks/core';
import { type Algorithm, widthForAllBlocks } from '../algorithm.js';
import { Dissemination } from '../patterns/dissemination.js';

export const recursiveHalving: Algorithm = {
  name: 'recursiveHalving',
  packs: true,
  width: widthForAllBlocks,
  write(builder, { team, inputs, outputs: [result] }) {
    const held = inputs.map((_, step) => builder.contribution(inputs[team.ahead(step)]));
    const rounds = new Dissemination(builder, team);
    for (const distance of team.distances().reverse()) {
      const send = held.splice(distance);
      const combineWith = held.slice(0, send.length);
      const recv = combineWith.map((block, step) => {
        if (step === 0) return result;
        return block.array === SCRATCH ? block : builder.scratch.take(block);
      });
      rounds.round(distance, { send, recv, combineWith });
      for (const [step, block] of recv.entries()) held[step] = block;
    }
    builder.finish(result, held[0]);
  },
};
