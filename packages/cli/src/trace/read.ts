import { createReadStream } from 'node:fs';

const VERSION = 1;
/** Of a line. The longest real one lists the ranks of a group. */
const MOST_CHARACTERS = 16 << 20;

/** The first line of a file. */
export interface Header {
  readonly job: string;
  readonly name: string;
  readonly rank: number;
  readonly size: number;
  readonly host: string;
  /** Equal in files whose times come from the same clock. */
  readonly clock: string;
  readonly pid: number;
  /** The wall clock at `time`, in milliseconds since 1970. */
  readonly date: number;
  readonly time: number;
}

export interface TracedGroup {
  readonly id: number;
  readonly name: string;
  readonly ranks: readonly number[];
}

/** One operation on one rank. Ranks are global, and times are microseconds. */
export interface Span {
  readonly rank: number;
  readonly group: TracedGroup;
  readonly name: string;
  readonly call: string;
  readonly bytes: number;
  /** Of a collective. */
  readonly lane?: number;
  readonly sequence?: number;
  /** Of a message. */
  readonly slot?: number;
  readonly to?: number;
  from?: number;
  start: number;
  /** Absent if it never ended. */
  end?: number;
  error?: string;
}

export interface RankTrace {
  readonly header: Header;
  /** In the order of their starts. */
  readonly spans: Span[];
  /** Whether the last record was cut short. */
  readonly torn: boolean;
}

/** The fields that each record must have, and with `?` may have. */
const FIELDS: Record<string, Record<string, string>> = {
  header: {
    ...{ job: 'string', name: 'string', host: 'string', clock: 'string' },
    ...{ rank: 'number', size: 'number', pid: 'number', date: 'number', time: 'number' },
  },
  group: { id: 'number', name: 'string', ranks: 'numbers' },
  start: {
    ...{ id: 'number', time: 'number', group: 'number', name: 'string', call: 'string', bytes: 'number' },
    ...{ lane: 'number?', sequence: 'number?', slot: 'number?', to: 'number?' },
  },
  end: { id: 'number', time: 'number', from: 'number?', error: 'string?' },
};

function fits(value: unknown, type: string): boolean {
  if (type.endsWith('?')) return value === undefined || fits(value, type.slice(0, -1));
  if (type === 'numbers') return Array.isArray(value) && value.every(Number.isFinite);
  return type === 'number' ? Number.isFinite(value) : typeof value === 'string';
}

const wrongField = (record: Record<string, unknown>, type: string) =>
  Object.keys(FIELDS[type]).find((field) => !fits(record[field], FIELDS[type][field]));

function parse(line: string) {
  try {
    return JSON.parse(line) ?? undefined;
  } catch {
    return undefined;
  }
}

function readHeader(path: string, line: string): Header {
  const header = parse(line);
  if (header?.format !== 'allranks-trace') {
    throw new Error(
      `${path} is not a trace that ALLRANKS_TRACE wrote. Name only such files, or their folder`,
    );
  }
  if (header.version !== VERSION) {
    throw new Error(
      `${path} has version ${header.version} of the trace format, and this allranks reads version ${VERSION}. ` +
        'Use the allranks that wrote it, or a newer one',
    );
  }
  const field = wrongField(header, 'header');
  if (field) throw new Error(`${path} is damaged at line 1: '${field}' is missing or wrong`);
  return header;
}

/** Gives nothing for a file whose writer was killed before its first line was whole. */
export async function readTrace(path: string): Promise<RankTrace | undefined> {
  const groups = new Map<number, TracedGroup>();
  const pending = new Map<number, Span>();
  const spans: Span[] = [];
  let header: Header | undefined;
  let lineNumber = 0;
  const damaged = (why: string) => new Error(`${path} is damaged at line ${lineNumber}: ${why}`);

  function take(line: string, rank: number): void {
    const record = parse(line);
    if (typeof record?.type !== 'string') throw damaged('it is not a record');
    if (!['group', 'start', 'end'].includes(record.type)) return;
    const field = wrongField(record, record.type);
    if (field) throw damaged(`'${field}' is missing or wrong`);
    if (record.type === 'group') groups.set(record.id, record);
    else if (record.type === 'start') {
      const { name, call, bytes, lane, sequence, slot, to, time: start } = record;
      const group = groups.get(record.group);
      if (!group) throw damaged('it names an unknown group');
      const span = { rank, group, name, call, bytes, lane, sequence, slot, to, start };
      pending.set(record.id, span);
      spans.push(span);
    } else {
      const span = pending.get(record.id);
      if (!span) throw damaged('it ends an operation that has not started');
      pending.delete(record.id);
      Object.assign(span, { end: record.time, from: record.from, error: record.error });
    }
  }

  let rest = '';
  for await (const chunk of createReadStream(path, 'utf8')) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop()!;
    for (const line of lines) {
      lineNumber++;
      if (header) take(line, header.rank);
      else header = readHeader(path, line);
    }
    if (rest.length > MOST_CHARACTERS && header) throw damaged('the next line has no end');
    if (rest.length > MOST_CHARACTERS) break;
  }
  if (header) return { header, spans, torn: rest !== '' };
  const opening = '{"format":"allranks-trace"';
  if (!opening.startsWith(rest.slice(0, opening.length))) readHeader(path, rest);
  return undefined;
}
