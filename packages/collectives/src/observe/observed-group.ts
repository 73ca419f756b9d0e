import { DistError, type GroupIdentity, type Observer, type PreparedCall } from '@allranks/core';
import { listRanks } from '../call/wording.js';
import { callerFrames, restack } from './call-stack.js';
import { getDebugLevel, log } from './debug-level.js';
import { publishEnd, publishStart } from './events.js';
import type { Route, TraceFile } from './trace-file.js';

/** What is reported of an operation. */
export interface Reportable extends Observer {
  readonly label: { readonly name: string };
  readonly error: unknown;
  describe(): string;
  sourceRank(): number;
  listen(onSettled: () => void): unknown;
}

/** What watches the groups of one `init`. */
export interface Instruments {
  trace?: TraceFile;
  /** Whether the built-in backend checks each collective first. */
  checked?: boolean;
}

let lastId = 0;

/** At the level `detail`, gives the error of a pending operation the stack of this call. */
export function keepStack(operation: Reportable): void {
  if (getDebugLevel() !== 'detail') return;
  const frames = callerFrames();
  operation.listen(() => restack(operation.error, frames));
}

/** A signal's reason is any value of the user's, so nothing of it is shown. */
function describeError(error: unknown): string {
  return error instanceof DistError
    ? `${error.code}: ${error.message}`
    : 'ended by a signal or a wrong array';
}

/** Reports what passes to any backend's group, to the log, the diagnostics channel and the trace. */
export class ObservedGroup {
  readonly #rank: number;
  #sequence = 0;

  /** @param carriesObjects - Whether it is the twin that carries the objects of `group`. */
  constructor(
    backend: string,
    private readonly group: GroupIdentity,
    private readonly carriesObjects: boolean,
    private readonly instruments: Instruments,
  ) {
    const { name, rank, ranks, timeout } = group;
    this.#rank = ranks[rank];
    if (carriesObjects) return;
    instruments.trace?.addGroup(group);
    const facts = `${listRanks(ranks)} over ${backend}, timeout ${timeout} ms`;
    log('info', this.#rank, `opened group '${name}': ${facts}${instruments.checked ? ', checked' : ''}`);
  }

  wrap(plan: PreparedCall): PreparedCall {
    return {
      run: (arrays, factor, timeout, operation: Reportable, shortfall) => {
        this.#report(operation, arrays, { lane: this.carriesObjects ? 1 : 0, sequence: this.#sequence++ });
        return plan.run(arrays, factor, timeout, operation, shortfall);
      },
    };
  }

  /** @param to - A rank of the group, for a send. */
  message(operation: Reportable, data: ArrayBufferView, slot: number, to: number | undefined): void {
    this.#report(operation, [data], { slot, to: to === undefined ? to : this.group.ranks[to] });
  }

  closed(): void {
    if (!this.carriesObjects) log('info', this.#rank, `closed group '${this.group.name}'`);
  }

  /** Reports an operation now, and when it settles. */
  #report(operation: Reportable, arrays: readonly ArrayBufferView[], route: Route): void {
    const { group } = this;
    const { trace } = this.instruments;
    const rank = this.#rank;
    const { name } = operation.label;
    const bytes = arrays.reduce((sum, array) => sum + array.byteLength, 0);
    const call = operation.describe();
    const id = ++lastId;
    const facts = { id, rank, group: group.name, name, call, bytes };
    const subject = `#${id} ${call} in group '${group.name}'`;
    keepStack(operation);
    log('detail', rank, `started ${subject}`);
    publishStart({ phase: 'start', ...facts });
    trace?.start(facts, group.id, route);
    const start = performance.now();
    operation.listen(() => {
      const duration = performance.now() - start;
      const { error } = operation;
      const after = `after ${duration.toFixed(3)} ms`;
      const why = error === undefined ? undefined : describeError(error);
      trace?.end(id, !why && name.startsWith('recv') ? group.ranks[operation.sourceRank()] : undefined, why);
      if (why) log('info', rank, `failed ${subject} ${after}: ${why}`);
      else log('detail', rank, `finished ${subject} ${after}`);
      publishEnd({ phase: 'end', ...facts, duration, error });
    });
  }
}
