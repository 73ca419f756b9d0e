import { randomBytes } from 'node:crypto';
import { accessSync, appendFileSync, closeSync, constants, mkdirSync, openSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { DistError, type GroupIdentity, hostIdentity } from '@allranks/core';
import { digest } from '../call/digest.js';
import { say } from './debug-level.js';
import { type OperationEvent, observeOperations } from './events.js';

/** docs/formats.md describes the format. A reader ignores the fields and records that it does not know. */
const VERSION = 1;

/** A collective's place in its sequence, which the format calls a lane; or a message's slot and global receiver. */
export type Route = { lane: 0 | 1; sequence: number } | { slot: number; to?: number };

/** Microseconds on the monotonic clock, which all processes of a machine share. */
const now = () => Number(process.hrtime.bigint()) / 1000;

function unwritable(folder: string, ranks: readonly number[], cause: unknown): DistError {
  const who = ranks.length > 0 ? `Rank ${ranks[0]}` : 'A newcomer';
  return new DistError(
    `${who}: cannot write a trace into '${folder}' (${(cause as Error).message}). ` +
      'Set ALLRANKS_TRACE to a folder that this process may write, or unset it.',
    { code: 'ERR_DIST_TRACE', ranks, cause },
  );
}

/** A newcomer opens its trace once it has a rank, and a failure then would be the group's too. */
export function checkTraceFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (cause) {
    throw unwritable(folder, [], cause);
  }
}

/**
 * The record of one `init` on one rank. Each line goes to the kernel at once, so a process that is killed
 * loses none, and nothing piles up in memory.
 */
export class TraceFile {
  readonly #rank: number;
  readonly #path: string;
  #descriptor: number | undefined;
  #stopObserving: (() => void) | undefined;

  constructor(folder: string, generation: string, { name, rank: place, ranks }: GroupIdentity) {
    const rank = ranks[place];
    // The generation itself is part of the handshake, and traces get passed around.
    const job = digest(generation, 6).toString(36);
    this.#rank = rank;
    this.#path = join(folder, `${job}-rank-${rank}-${randomBytes(3).toString('hex')}.jsonl`);
    const header = {
      format: 'allranks-trace',
      version: VERSION,
      job,
      name,
      rank,
      size: ranks.at(-1)! + 1,
      host: hostname(),
      clock: digest(hostIdentity().machine, 6).toString(36),
      pid: process.pid,
      thread: threadId,
      date: Date.now(),
      time: now(),
    };
    try {
      mkdirSync(folder, { recursive: true });
      this.#descriptor = openSync(this.#path, 'ax');
      appendFileSync(this.#descriptor, `${JSON.stringify(header)}\n`);
    } catch (cause) {
      this.close();
      throw unwritable(folder, [rank], cause);
    }
    this.#stopObserving = observeOperations();
  }

  addGroup({ id, name, ranks }: GroupIdentity): void {
    this.#write({ type: 'group', id, name, ranks });
  }

  start({ id, name, call, bytes }: Omit<OperationEvent, 'phase'>, group: number, route: Route): void {
    this.#write({ type: 'start', id, time: now(), group, name, call, bytes, ...route });
  }

  end(id: number, from: number | undefined, error: string | undefined): void {
    this.#write({ type: 'end', id, time: now(), from, error });
  }

  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    this.#stopObserving?.();
    try {
      if (descriptor !== undefined) closeSync(descriptor);
    } catch (error) {
      this.#warn(error);
    }
  }

  /** A full disk ends the trace and not the job. */
  #write(record: object): void {
    if (this.#descriptor === undefined) return;
    try {
      appendFileSync(this.#descriptor, `${JSON.stringify(record)}\n`);
    } catch (error) {
      this.#warn(error);
      this.close();
    }
  }

  #warn(error: unknown): void {
    say(this.#rank, `the trace ${this.#path} ends early: ${(error as Error).message}`);
  }
}
