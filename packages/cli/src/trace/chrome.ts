import { groupBy, type Job } from './job.js';
import type { RankTrace, Span } from './read.js';

/** Viewers count nanoseconds. Whole numbers of them keep one slice's end from crossing the next one's start. */
const nanoseconds = (time: number) => Math.round(time * 1000);

/** An operation that never ended is drawn to the job's last event, and for at least this many microseconds. */
const LEAST_UNENDED = 1000;

function lastTimeOf({ traces }: Job): number {
  let last = -Infinity;
  for (const { spans } of traces) {
    for (const { start, end = start + LEAST_UNENDED } of spans) last = Math.max(last, end);
  }
  return last;
}

function titleOf({ name, end, error }: Span): string {
  return end === undefined ? `${name} (never ended)` : error === undefined ? name : `${name} (failed)`;
}

/**
 * Slices on one track must nest, which operations do not. So each takes its group's first track that is free.
 * Tracks are threads, which share their ids with processes. Gives the next free id.
 */
function* eventsOfRank({ spans }: RankTrace, pid: number, lastTime: number): Generator<object, number> {
  let firstTid = pid;
  for (const [group, members] of groupBy(spans, (span) => span.group)) {
    const busyUntil: number[] = [];
    for (const span of members) {
      const [start, end] = [span.start, span.end ?? lastTime].map(nanoseconds);
      const free = busyUntil.findIndex((time) => time < start);
      const track = free < 0 ? busyUntil.length : free;
      const tid = firstTid + track;
      busyUntil[track] = end;
      if (free < 0) {
        const name = track === 0 ? group.name : `${group.name} (${track + 1} in flight)`;
        yield { ph: 'M', name: 'thread_name', pid, tid, args: { name } };
      }
      const { call, bytes, sequence, from, error } = span;
      const args = { call, bytes, sequence, from, error };
      const cat = sequence === undefined ? 'message' : 'collective';
      yield {
        ph: 'X',
        name: titleOf(span),
        cat,
        pid,
        tid,
        ts: start / 1000,
        dur: (end - start) / 1000,
        args,
      };
    }
    firstTid += busyUntil.length;
  }
  return Math.max(firstTid, pid + 1);
}

function* eventsOf(jobs: readonly Job[]): Generator<object> {
  let pid = 1;
  for (const [index, job] of jobs.entries()) {
    const lastTime = lastTimeOf(job);
    for (const trace of job.traces) {
      const { header } = trace;
      const name = `${jobs.length > 1 ? `job ${index + 1} ` : ''}rank ${header.rank} (${header.host}:${header.pid})`;
      yield { ph: 'M', name: 'process_name', pid, args: { name } };
      yield { ph: 'M', name: 'process_sort_index', pid, args: { sort_index: pid } };
      pid = yield* eventsOfRank(trace, pid, lastTime);
    }
  }
}

/** The text of a file in Chrome's trace event format, in pieces. Each rank is a process in it. */
export function* chromeTrace(jobs: readonly Job[]): Generator<string> {
  let text = '{"traceEvents":[';
  let separator = '\n';
  for (const event of eventsOf(jobs)) {
    text += separator + JSON.stringify(event);
    separator = ',\n';
    if (text.length < 65536) continue;
    yield text;
    text = '';
  }
  yield `${text}\n]}\n`;
}
