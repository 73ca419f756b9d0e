import type { RankTrace, Span } from './read.js';

/** The traces of one `init`. */
export interface Job {
  /** By ascending rank. Ranks whose files are missing are left out. */
  readonly traces: readonly RankTrace[];
  /** For each collective, the spans of those that called it. Those of a lane are in order. */
  readonly collectives: readonly Span[][];
}

/** Like `Map.groupBy`, which Node.js 20 lacks. */
export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export const succeeded = (span: Span): boolean => span.end !== undefined && span.error === undefined;

export const laneOf = ({ group, lane }: Span): string => `${group.id}/${lane}`;

function jobOf(files: RankTrace[]): Job {
  const traces = files.toSorted((a, b) => a.header.rank - b.header.rank);
  const twice = traces.find(({ header }, index) => header.rank === traces[index - 1]?.header.rank)?.header;
  if (twice) throw new Error(`two files hold rank ${twice.rank} of the job ${twice.job}. Remove the copy`);
  const calls = traces.flatMap(({ spans }) => spans.filter((span) => span.sequence !== undefined));
  return { traces, collectives: [...groupBy(calls, (span) => `${laneOf(span)}/${span.sequence}`).values()] };
}

/** Sorts files into jobs, the oldest first. */
export function jobsOf(traces: readonly RankTrace[]): Job[] {
  return Array.from(groupBy(traces, ({ header }) => header.job).values(), jobOf).sort(
    (a, b) => a.traces[0].header.date - b.traces[0].header.date,
  );
}
