import { randomBytes } from 'node:crypto';
import { appendFileSync, closeSync, mkdirSync, openSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { DistError } from '@allranks/core';
import { digest } from '../call/signature.js';
import type { Group } from '../group/group.js';
import { Lane } from '../group/lane.js';
import type { Session } from '../join/session.js';
import type { Operation } from '../work/operation.js';
import { say } from './debug-level.js';
import { type OperationEvent, observeOperations } from './events.js';
import { describeError } from './observe.js';

/** docs/observability.md describes the format. A reader ignores the fields and records that it does not know. */
const VERSION = 1;

/** Where a message goes. `to` is a rank of the group, and absent for a receive. */
export interface Route {
  readonly slot: number;
  readonly to: number | undefined;
}

/** Microseconds on the monotonic clock, which all processes of a machine share. */
const now = () => Number(process.hrtime.bigint()) / 1000;

/**
 * The record of one `init` on one rank. Each line goes to the kernel at once, so a process that is killed
 * loses none, and nothing piles up in memory.
 */
export class TraceFile {
  readonly #rank: number;
  readonly #path: string;
  readonly #sequences = new WeakMap<Lane, number>();
  #descriptor: number | undefined;
  #stopObserving: (() => void) | undefined;

  constructor(folder: string, { rank, generation, places, settings }: Session) {
    // The generation itself is part of the handshake, and traces get passed around.
    const job = digest(generation, 6).toString(36);
    this.#rank = rank;
    this.#path = join(folder, `${job}-rank-${rank}-${randomBytes(3).toString('hex')}.jsonl`);
    const header = {
      format: 'allranks-trace',
      version: VERSION,
      job,
      name: settings.name,
      rank,
      size: places.length,
      host: hostname(),
      clock: digest(places[rank].machine, 6).toString(36),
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
      throw new DistError(
        `Rank ${rank}: cannot write a trace into '${folder}' (${(cause as Error).message}). ` +
          'Set ALLRANKS_TRACE to a folder that this process may write, or unset it.',
        { code: 'ERR_DIST_TRACE', ranks: [rank], cause },
      );
    }
    this.#stopObserving = observeOperations();
  }

  addGroup({ id, name, ranks }: Group): void {
    this.#write({ type: 'group', id, name, ranks });
  }

  start({ id, name, call, bytes }: Omit<OperationEvent, 'phase'>, group: Group, route: Lane | Route): void {
    const place =
      route instanceof Lane
        ? { lane: route === group.lane ? 0 : 1, sequence: this.#nextIn(route) }
        : { slot: route.slot, to: route.to === undefined ? undefined : group.ranks[route.to] };
    this.#write({ type: 'start', id, time: now(), group: group.id, name, call, bytes, ...place });
  }

  end(id: number, operation: Operation): void {
    const { error, group, label } = operation;
    const received = error === undefined && label.name.startsWith('recv');
    this.#write({
      type: 'end',
      id,
      time: now(),
      from: received ? group.ranks[operation.sourceRank()] : undefined,
      error: error === undefined ? undefined : describeError(error),
    });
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

  #nextIn(lane: Lane): number {
    const sequence = this.#sequences.get(lane) ?? 0;
    this.#sequences.set(lane, sequence + 1);
    return sequence;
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
