import type { Alignment } from './clocks.js';
import type { Job } from './job.js';
import type { Span } from './read.js';
import { absentFrom, tracedRanks, waitsOf } from './waits.js';

const MOST_LINES = 8;

function duration(microseconds: number): string {
  if (microseconds >= 1e6) return `${(microseconds / 1e6).toFixed(2)} s`;
  return microseconds >= 1e3 ? `${(microseconds / 1e3).toFixed(1)} ms` : `${microseconds.toFixed(0)} µs`;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function named(ranks: readonly number[]): string {
  const more = ranks.length > MOST_LINES ? ` and ${ranks.length - MOST_LINES} more` : '';
  return `${ranks.length === 1 ? 'rank' : 'ranks'} ${ranks.slice(0, MOST_LINES).join(', ')}${more}`;
}

function section(title: string, lines: readonly string[]): string[] {
  if (lines.length === 0) return [];
  const more = lines.length > MOST_LINES ? [`and ${lines.length - MOST_LINES} more`] : [];
  return [title, ...[...lines.slice(0, MOST_LINES), ...more].map((line) => `  ${line}`)];
}

/** One line for each operation that went wrong in this way on some rank, the earliest first. */
function troubles(job: Job, isTroubled: (span: Span) => boolean): string[] {
  const traced = tracedRanks(job);
  const messages = job.traces.flatMap(({ spans }) => spans.filter((span) => span.sequence === undefined));
  return [...job.collectives, ...messages.map((span) => [span])]
    .filter((spans) => spans.some(isTroubled))
    .sort((a, b) => a[0].start - b[0].start)
    .map((spans) => {
      const troubled = spans.filter(isTroubled);
      const { call, group, sequence, error } = troubled[0];
      const absent = sequence === undefined ? [] : absentFrom(spans, traced);
      return [
        `${call}${sequence === undefined ? ' in' : `, collective ${sequence} of`} group '${group.name}'`,
        `, on ${named(troubled.map(({ rank }) => rank))}`,
        error === undefined ? '' : ` (${error.split(':')[0]})`,
        absent.length === 0 ? '' : `; ${named(absent)} never called it`,
      ].join('');
    });
}

/** What `allranks trace` prints about one job whose clocks are aligned. */
export function report(job: Job, number: number, alignments: readonly Alignment[]): string {
  const { traces } = job;
  const { name, date, host } = traces[0].header;
  // The last to join knows of the most ranks.
  const { size } = traces.at(-1)!.header;
  const operations = traces.reduce((sum, { spans }) => sum + spans.length, 0);
  const torn = traces.filter((trace) => trace.torn).map(({ header }) => header.rank);
  const waits = waitsOf(job);
  const lines = [
    ...(traces.length < size ? [`Only ${traces.length} of ${size} ranks have a file here.`] : []),
    ...(torn.length > 0 ? [`The last record of ${named(torn)} was cut short.`] : []),
    ...section(
      `Clocks, against that of ${host}:`,
      alignments.map(({ host, error }) =>
        error === undefined ? `${host}: by the wall clock alone` : `${host}: within ${duration(error)}`,
      ),
    ),
    ...section(
      `The others waited most for rank ${waits[0]?.rank}:`,
      waits.map(
        ({ rank, time, count }) => `rank ${rank}: ${duration(time)}, in ${counted(count, 'operation')}`,
      ),
    ),
    ...section(
      'Never ended:',
      troubles(job, (span) => span.end === undefined),
    ),
    ...section(
      'Failed:',
      troubles(job, (span) => span.error !== undefined),
    ),
  ];
  const facts = `${counted(size, 'rank')}, ${counted(operations, 'operation')}, from ${new Date(date).toJSON()}`;
  return [`Job ${number}, group '${name}': ${facts}`, ...lines.map((line) => `  ${line}`)].join('\n');
}
