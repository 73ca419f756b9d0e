import type { Builder, Span, Team } from '../../schedule/index.js';
import type { Algorithm, Task } from '../algorithm.js';

/** Reduces one span over a team in place, and calls {@link Builder.finish} on each result. */
export type SpanReducer = (builder: Builder, team: Team, data: Span, task: Task) => void;

/** The bundles of small coalesced arrays that may be under way at once. */
const BUNDLE_SLOTS = 4;

/** Extends an allReduce of one span to all the arrays of a call. */
export function overArrays(reduceSpan: SpanReducer): Algorithm['write'] {
  return (builder, task) => {
    const arrays = task.inputs.map((data) => builder.contribution(data, () => data));
    const reduce = (data: Span) => reduceSpan(builder, task.team, data, task);
    if (task.coalesced) reduceEach(builder, arrays, reduce);
    else reduceTogether(builder, arrays, reduce);
  };
}

/** Several local contributions meet in the first array, so only that one travels. */
function reduceTogether(builder: Builder, [first, ...rest]: Span[], reduce: (data: Span) => void): void {
  for (const other of rest) builder.reduce(first, first, other);
  reduce(first);
  for (const other of rest) builder.copy(other, first);
}

/** Small arrays travel packed in scratch memory, and large ones from where they lie, all side by side. */
function reduceEach(builder: Builder, arrays: Span[], reduce: (data: Span) => void): void {
  const place = builder.scratch.pool(BUNDLE_SLOTS);
  // Sorted, so that large arrays between small ones do not keep those apart.
  for (const bundle of builder.tiling.bundles(arrays.toSorted((a, b) => a.extent - b.extent))) {
    if (bundle.length === 1) {
      reduce(bundle[0]);
      continue;
    }
    const packed = builder.pack(bundle, place);
    reduce(packed);
    builder.unpack(packed, bundle);
  }
}
