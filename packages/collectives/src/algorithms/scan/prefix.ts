import type { Builder, Span } from '../../schedule/index.js';
import type { Task } from '../algorithm.js';

/** What one rank of a scan has combined so far: its own contribution, and those of some ranks before it. */
export interface Prefix {
  /** All of it, as later ranks need it. */
  total(): Span;
  /** Adds the total of an earlier rank, and returns the step that receives it. */
  extend(peer: number, whileSending: boolean): number;
  /** Leaves the result in the caller's array. */
  finish(): void;
}

export function startPrefix(builder: Builder, task: Task): Prefix {
  return task.exclusive ? exclusivePrefix(builder, task) : inclusivePrefix(builder, task);
}

function inclusivePrefix(builder: Builder, { inputs: [data] }: Task): Prefix {
  builder.contribution(data, () => data);
  return {
    total: () => data,
    extend: (peer, whileSending) =>
      whileSending ? builder.recvReduceBuffered(peer, data) : builder.recvReduce(peer, [data]),
    finish: () => builder.finish(data),
  };
}

/** The earlier ranks' part is kept apart from the own, because a combiner cannot be undone. */
function exclusivePrefix(builder: Builder, { inputs: [data], rank, size }: Task): Prefix {
  const isLast = rank === size - 1;
  const own = isLast ? data : builder.contribution(data);
  const nextSlot = builder.scratch.pool(2);
  let earlier: Span | undefined;
  return {
    total() {
      if (!earlier) return own;
      const total = nextSlot(data);
      builder.reduce(total, earlier, own);
      return total;
    },
    extend(peer) {
      if (earlier) return builder.recvReduce(peer, [earlier]);
      // Nobody needs the last rank's contribution.
      earlier = isLast ? data : builder.scratch.take(data);
      return builder.recv(peer, [earlier]);
    },
    finish() {
      if (earlier) builder.finish(data, earlier);
    },
  };
}
