import { groupBy, type Job, laneOf, succeeded } from './job.js';
import type { Span } from './read.js';

/** How much one rank held the others up. */
export interface Wait {
  readonly rank: number;
  /** Microseconds, summed over those that waited. */
  readonly time: number;
  /** The operations to which it came last. */
  readonly count: number;
}

type Charge = (rank: number, time: number) => void;

/** The members that left a trace, and no call of this collective in it. */
export function absentFrom(spans: readonly Span[], traced: ReadonlySet<number>): number[] {
  const present = new Set(spans.map(({ rank }) => rank));
  return spans[0].group.ranks.filter((rank) => traced.has(rank) && !present.has(rank));
}

export const tracedRanks = ({ traces }: Job): Set<number> => new Set(traces.map(({ header }) => header.rank));

/** Each rank waits from its own call to the last rank's, or for a rank that never came until it gave up. */
function chargeCollectives(job: Job, charge: Charge): void {
  const traced = tracedRanks(job);
  // A rank with several calls in flight waits once, not once for each.
  const counted = new Map<string, number>();
  for (const spans of job.collectives) {
    const absent = spans.some(succeeded) ? [] : absentFrom(spans, traced);
    const last = spans.reduce((latest, span) => (span.start > latest.start ? span : latest));
    let time = 0;
    for (const span of spans) {
      const key = `${laneOf(span)}/${span.rank}`;
      const since = Math.max(span.start, counted.get(key) ?? -Infinity);
      const until = absent.length > 0 ? (span.end ?? last.start) : Math.min(last.start, span.end ?? Infinity);
      time += Math.max(0, until - since);
      counted.set(key, Math.max(since, until));
    }
    for (const rank of absent.length > 0 ? absent : [last.rank]) charge(rank, time / (absent.length || 1));
  }
}

/** A receive waits until its send is called. Messages of one pair and slot match in order. */
function chargeMessages({ traces }: Job, charge: Charge): void {
  const messages = traces.flatMap(({ spans }) =>
    spans.filter((span) => span.slot !== undefined && !span.error),
  );
  const routes = groupBy(
    messages.filter((span) => (span.to ?? span.from) !== undefined),
    ({ group, slot, rank, from = rank, to = rank }) => `${group.id}/${slot}/${from}/${to}`,
  );
  for (const spans of routes.values()) {
    const sends = spans.filter((span) => span.to !== undefined);
    for (const [index, receive] of spans.filter((span) => span.to === undefined).entries()) {
      const send = sends[index];
      if (!send || send.rank === receive.rank) break;
      charge(send.rank, send.start - Math.max(receive.start, sends[index - 1]?.start ?? -Infinity));
    }
  }
}

/** The ranks that were waited for, the worst first. The job's clocks must have been aligned. */
export function waitsOf(job: Job): Wait[] {
  const waits = new Map<number, Wait>();
  const charge: Charge = (rank, time) => {
    if (time <= 0) return;
    const wait = waits.get(rank) ?? { rank, time: 0, count: 0 };
    waits.set(rank, { rank, time: wait.time + time, count: wait.count + 1 });
  };
  chargeCollectives(job, charge);
  chargeMessages(job, charge);
  return [...waits.values()].sort((a, b) => b.time - a.time);
}
