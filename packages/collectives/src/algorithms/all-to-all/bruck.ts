/*
 * A block that must go d places on makes one hop for each set bit of d. In round k a rank sends, together,
 * all blocks whose distance has bit k set, and gets as many of the same distances. A block on its way rests
 * in scratch memory and in the output by turns, so that none is overwritten while it is being sent.
 *
 * Cost: ⌈log p⌉(α + pbβ/2). Scratch: at most 8 chunks of resting blocks, 8 more in place, and a few for packing.
 * Bruck et al., "Efficient Algorithms for All-to-All Communications in Multiport Message-Passing Systems", 1997.
 */
import { type Span, samePlace } from '../../schedule/index.js';
import { type Algorithm, hasEvenBlocks, widthForAllBlocks } from '../algorithm.js';
import { Dissemination } from '../patterns/dissemination.js';

function hasOddBits(value: number): boolean {
  return value !== 0 && !hasOddBits(value & (value - 1));
}

export const bruck: Algorithm = {
  name: 'bruck',
  packs: true,
  applies: hasEvenBlocks,
  width: widthForAllBlocks,
  write(builder, { team, rank, size, inputs, outputs }) {
    const inPlace = samePlace(inputs[0], outputs[0]);
    const held = inputs.map((_, distance) => {
      const block = inputs[team.ahead(distance)];
      return inPlace && distance > 0 ? builder.setAside(block) : block;
    });
    const spare: Span[] = [];
    const rounds = new Dissemination(builder, team);
    for (const bit of team.distances()) {
      const send: Span[] = [];
      const recv: Span[] = [];
      for (let distance = bit; distance < size; distance = (distance + 1) | bit) {
        send.push(held[distance]);
        if (hasOddBits(distance & -(2 * bit))) {
          spare[distance] ??= builder.scratch.take(held[distance]);
          held[distance] = spare[distance];
        } else {
          held[distance] = outputs[team.ahead(-distance)];
        }
        recv.push(held[distance]);
      }
      rounds.round(bit, { send, recv });
    }
    builder.copy(outputs[rank], inputs[rank]);
  },
};
