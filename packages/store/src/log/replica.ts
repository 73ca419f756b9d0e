import type { Backend, Mutation, Outcome } from '../backend.js';
import { poll } from '../deadline.js';
import { Table } from '../table.js';
import { Decoder, FormatError } from '../wire/decoder.js';
import { encodeRequest, isMutation, parseRequest } from '../wire/requests.js';

/** A sequence of records that only grows, and that every reader sees in the same order. */
export interface Log {
  /** Adds a record at the end, and gives the id under which `replay` will report it. */
  append(record: Buffer): string;
  /** Visits the records that this reader has not seen yet. */
  replay(visit: (record: Buffer, id: string) => void): void;
  /** The error for a log that breaks the rules. */
  damaged(problem: string): Error;
  close(): void;
}

const LONGEST_POLL = 25;

/** A record is one mutation, in the form that it has on the wire. */
export function decodeRecord(record: Buffer): Mutation {
  const decoder = new Decoder();
  decoder.push(record);
  const request = decoder.read(() => parseRequest('utf8'))?.value;
  if (!request || decoder.unread > 0 || !isMutation(request))
    throw new FormatError('a record is not one mutation');
  return request;
}

/**
 * A store without locks. A writer appends its mutation to a shared log and replays the log into a private
 * table. The log's order decides every race, and the writer learns its outcome on reaching its own record.
 */
export class Replica implements Backend {
  readonly name: string;
  readonly #table = new Table();
  readonly #alarms = new Set<() => void>();
  #log: Log | undefined;
  #damage: Error | undefined;

  /** Without a log the table is the whole store. */
  constructor(name: string, log?: Log) {
    this.name = name;
    this.#log = log;
    try {
      // A log can notice only the loss of records that it has read.
      this.#catchUp();
    } catch {
      // The first call meets the same failure, and reports it.
    }
  }

  /** Moves a store that had no log into an empty one. */
  publish(log: Log): void {
    for (const [key, value] of this.#table.values) {
      // Appends may have made a value longer than one record can be.
      const step = 2 ** 20;
      log.append(encodeRequest({ op: 'set', key, value: value.subarray(0, step) }));
      for (let at = step; at < value.length; at += step) {
        log.append(encodeRequest({ op: 'append', key, value: value.subarray(at, at + step) }));
      }
    }
    log.replay(() => {});
    this.#log = log;
  }

  async write(mutation: Mutation): Promise<Outcome> {
    const outcome = this.#log ? this.#commit(this.#log, mutation) : this.#table.apply(mutation);
    for (const wake of this.#alarms) wake();
    return Buffer.isBuffer(outcome) ? Buffer.from(outcome) : outcome;
  }

  async read(keys: string[]): Promise<Buffer[] | undefined> {
    if (!this.#has(keys)) return undefined;
    return keys.map((key) => Buffer.from(this.#table.values.get(key) as Buffer));
  }

  async check(keys: string[]): Promise<boolean> {
    return this.#has(keys);
  }

  async numKeys(): Promise<number> {
    this.#catchUp();
    return this.#table.values.size;
  }

  whenPresent(keys: string[], signal: AbortSignal): Promise<void> {
    return poll(async () => !signal.aborted && this.#has(keys), LONGEST_POLL, signal, this.#alarms);
  }

  close(): void {
    this.#log?.close();
  }

  #has(keys: string[]): boolean {
    this.#catchUp();
    return keys.every((key) => this.#table.values.has(key));
  }

  #commit(log: Log, mutation: Mutation): Outcome {
    // Reading first keeps a write out of a log that is damaged.
    this.#catchUp();
    const found = this.#catchUp(log.append(encodeRequest(mutation)));
    if (found) return found.outcome;
    this.#damage = log.damaged('a record that was just written is not there');
    throw this.#damage;
  }

  #catchUp(wanted?: string): { outcome: Outcome } | undefined {
    if (this.#damage) throw this.#damage;
    let found: { outcome: Outcome } | undefined;
    try {
      this.#log?.replay((record, id) => {
        const outcome = this.#table.apply(decodeRecord(record));
        if (id === wanted) found = { outcome };
      });
    } catch (error) {
      if (error instanceof FormatError) this.#damage = this.#log?.damaged(error.message);
      throw this.#damage ?? error;
    }
    return found;
  }
}
