import { groupBy, type Job, succeeded } from './job.js';
import type { Header } from './read.js';

/** How fast two clocks are taken to drift apart at most: twice what common crystals do. */
const DRIFT = 200e-6;

/** How the clock of one machine was set against that of the job's first rank. */
export interface Alignment {
  readonly host: string;
  /** The most that a time may be off, in microseconds. Absent where only the wall clocks could be used. */
  readonly error?: number;
}

/** What to add to a time near `at`: no less than `least` and no more than `most`. */
interface Bound {
  readonly at: number;
  least: number;
  most: number;
}

/** No rank finishes a collective before all have called it, which bounds the offset from both sides. */
function boundsOf({ collectives }: Job, own: Set<number>, reference: Set<number>): Bound[] {
  const bounds = collectives.flatMap((spans) => {
    const [ours, theirs] = [own, reference].map((ranks) => {
      const side = spans.filter((span) => ranks.has(span.rank) && succeeded(span));
      return {
        called: side.reduce((latest, span) => Math.max(latest, span.start), -Infinity),
        ended: side.reduce((earliest, span) => Math.min(earliest, span.end!), Infinity),
      };
    });
    const bound = { at: ours.ended, least: theirs.called - ours.ended, most: theirs.ended - ours.called };
    return Number.isFinite(bound.least) ? [bound] : [];
  });
  bounds.sort((a, b) => a.at - b.at);
  // A quick collective also says much about the slow ones around it.
  for (const order of [bounds, bounds.toReversed()]) {
    for (let index = 1; index < order.length; index++) {
      const [known, next] = [order[index - 1], order[index]];
      const slack = DRIFT * Math.abs(next.at - known.at);
      next.least = Math.max(next.least, known.least - slack);
      next.most = Math.min(next.most, known.most + slack);
    }
  }
  return bounds;
}

/** The middle of the bounds, on a straight line between the two nearest. */
function offsetAt(bounds: readonly Bound[], time: number): number {
  let [low, high] = [0, bounds.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (bounds[middle].at <= time) low = middle;
    else high = middle;
  }
  const [before, after] = [bounds[low], bounds[high]].map(({ least, most }) => (least + most) / 2);
  const share = (time - bounds[low].at) / (bounds[high].at - bounds[low].at || 1);
  return before + (after - before) * Math.min(1, Math.max(0, share));
}

/**
 * Puts all times of a job on the clock of its first rank.
 *
 * @param origin - The date that becomes time 0.
 */
export function alignClocks(job: Job, origin: number): Alignment[] {
  const toWall = ({ date, time }: Header) => (date - origin) * 1000 - time;
  const machines = [...groupBy(job.traces, ({ header }) => header.clock).values()];
  const ranks = machines.map((traces) => new Set(traces.map(({ header }) => header.rank)));
  const bounds = ranks.map((own, index) => (index === 0 ? [] : boundsOf(job, own, ranks[0])));
  const shift = toWall(job.traces[0].header);
  const alignments = machines.map((traces, index) => {
    const [{ header }, own] = [traces[0], bounds[index]];
    const move = (time: number) => time + (own.length > 0 ? offsetAt(own, time) + shift : toWall(header));
    for (const span of traces.flatMap(({ spans }) => spans)) {
      span.start = move(span.start);
      if (span.end !== undefined) span.end = move(span.end);
    }
    const error = own.reduce((worst, { least, most }) => Math.max(worst, Math.abs(most - least) / 2), 0);
    return { host: header.host, error: own.length > 0 ? error : undefined };
  });
  return alignments.slice(1);
}
