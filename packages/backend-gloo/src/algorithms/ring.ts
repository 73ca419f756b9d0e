// Gloo's allReduce and reduce. The array is cut into segments, a whole number for each rank, which flow down the ring
// and are folded on their way. The cuts decide the order of a sum's additions, and so must be Gloo's to the byte.
import type { Reduction } from './reduction.js';
import { ALL, othersOf, type Posted, type Route, type Steps } from './route.js';

const LONGEST_SEGMENT = 2 ** 20;

const roundUp = (value: number, unit: number) => Math.ceil(value / unit) * unit;

class Segments {
  readonly perRank: number;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly length: number,
    readonly count: number,
    ranks: number,
  ) {
    this.perRank = count / ranks;
  }

  /** Those at the end may be empty, and then do not travel. */
  at(index: number, many = 1): Uint8Array {
    const start = (index % this.count) * this.length;
    return this.bytes.subarray(start, start + many * this.length);
  }
}

/** Each step sends a segment and receives the one that a later step sends on. The first `folds` are folded. */
function* circulate(
  route: Route,
  segments: Segments,
  reduction: Reduction,
  steps: number,
  folds: number,
): Steps {
  const { rank } = route;
  const { perRank } = segments;
  // No scratch is needed, so all receives are posted at once.
  const arrivals = Array.from({ length: steps }, (_, step): Posted | undefined => {
    const segment = segments.at((rank + 2) * perRank + step);
    if (segment.length === 0) return undefined;
    return step < folds ? route.fold(rank + 1, segment, reduction) : route.recv(rank + 1, segment);
  });
  for (let step = 0; step < steps; step++) {
    const segment = segments.at((rank + 1) * perRank + step);
    if (segment.length === 0) continue;
    if (step >= perRank) yield arrivals[step - perRank];
    route.send(rank - 1, segment);
  }
  yield ALL;
}

/** Leaves the op's fold over all ranks, which for an average is the sum. */
export function* allReduce(route: Route, bytes: Uint8Array, reduction: Reduction): Steps {
  const { size } = route;
  const count = roundUp(Math.max(Math.ceil(bytes.length / LONGEST_SEGMENT), 2 * size), size);
  const length = roundUp(Math.ceil(bytes.length / count), reduction.elementSize);
  const segments = new Segments(bytes, length, count, size);
  const folds = count - segments.perRank;
  yield* circulate(route, segments, reduction, 2 * folds, folds);
}

/** Like {@link allReduce}, on the root. It spoils the others' bytes. */
export function* reduce(route: Route, bytes: Uint8Array, reduction: Reduction, root: number): Steps {
  const { rank, size } = route;
  if (bytes.length === 0 || size === 1) return;
  const length = roundUp(
    Math.min(Math.ceil(bytes.length / (2 * size)), LONGEST_SEGMENT),
    reduction.elementSize,
  );
  const count = roundUp(Math.max(Math.ceil(bytes.length / length), 2 * size), size);
  const segments = new Segments(bytes, length, count, size);
  // With more than two segments a rank, the last steps achieve nothing. Torch makes them all the same.
  yield* circulate(route, segments, reduction, count - 2, count - 2);
  for (const owner of rank === root ? othersOf(route) : [rank]) {
    const share = segments.at(owner * segments.perRank, segments.perRank);
    if (share.length === 0) continue;
    if (rank === root) route.recv(owner, share);
    else route.send(root, share);
  }
  yield ALL;
}
