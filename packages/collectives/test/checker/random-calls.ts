import type { Collective } from '../../src/schedule/request.js';
import { algorithmOf, type Call, requestOf, topologyOf } from './calls.js';

/** A seeded source of whole numbers below a limit. */
export function seeded(seed: number) {
  let state = seed;
  return (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** A call that the algorithm can run, with lengths at the edges of its chunks and passes. */
export function randomCall(
  collective: Collective,
  name: string,
  size: number,
  below: (limit: number) => number,
) {
  const pick = <Choice>(...choices: Choice[]) => choices[below(choices.length)];
  const list = <Item>(length: number, item: (index: number) => Item) =>
    Array.from({ length }, (_, index) => item(index));
  const algorithm = algorithmOf(collective, name);

  const hostCount = 1 + below(size);
  const hostOf = pick<(rank: number) => number>(
    (rank) => Math.floor((rank * hostCount) / size),
    (rank) => rank % hostCount,
    (rank) => rank % 3,
    () => 7 * below(hostCount),
  );
  const call: Call = {
    collective,
    size,
    count: 0,
    root: below(size),
    // A cache line holds 4 of the larger, so short arrays reach the code that aligns.
    elementSize: pick(4, 16),
    layouts: list(3, () => pick('flat', 'list', 'inPlace')),
    topology: topologyOf(list(size, hostOf)),
  };
  // The work of a check grows with the square of the ranks, so large groups get short chunks.
  const chunk = size <= 9 ? pick(1, 2, 3, 8, 17, 32) : pick(1, 2, 4);
  const window = Math.ceil(chunk * (algorithm.width?.(requestOf(call, 0)) ?? 1));
  const length = () =>
    pick(1, 2, 1 + below(window), window, window + 1, size <= 32 ? 2 * window + below(window) : 3);
  const lengths = (many: number) => list(many, () => pick(0, 1, 1, 2, length()));
  call.count = size <= 9 && below(16) === 0 ? 0 : length();

  if (['allReduce', 'reduce', 'reduceScatter', 'scan'].includes(collective)) {
    call.scale = pick(undefined, 'premultiply', 'average');
  }
  if (collective === 'scan') call.exclusive = pick(false, true);
  const differ = below(2) === 0;
  if (differ && collective === 'allReduce') {
    call.coalesced = pick(false, true);
    call.counts = call.coalesced
      ? lengths(1 + below(size <= 9 ? 24 : 3))
      : list(2 + below(2), () => call.count);
  } else if (differ && ['allGather', 'reduceScatter'].includes(collective)) {
    call.counts = lengths(size);
  } else if (differ && ['allToAll', 'gather', 'scatter'].includes(collective) && !algorithm.applies) {
    call.uneven = true;
    const counts = lengths(collective === 'allToAll' ? size * size : size);
    // Only a rank that receives from each as much as it sends can work in place.
    const mirrored = (at: number) => counts[Math.min(at, (at % size) * size + Math.floor(at / size))];
    call.counts = collective === 'allToAll' && below(2) === 0 ? list(size * size, mirrored) : counts;
  }
  return { call, chunkBytes: chunk * call.elementSize! };
}
