import { type Channel, ELEMENT_TYPES, type TypedArray } from '@allranks/core';
import { sizeOf } from '../call/arrays.js';
import { decode } from '../call/code.js';
import { ALL_REDUCE_COALESCED, EXCLUSIVE_SCAN } from '../call/kinds.js';
import { type CallKey, PlanCache, type Prepared } from '../call/plan-cache.js';
import { partsOf } from '../call/reduce-op.js';
import { digest, pack } from '../call/signature.js';
import { canShrink, Staging } from '../call/staging.js';
import { operations } from '../observe/events.js';
import { observe } from '../observe/observe.js';
import type { AnyOptions } from '../options.js';
import { type Block, planRequest } from '../selection/index.js';
import { Operation } from '../work/operation.js';
import { closedError } from './explain.js';
import type { Group } from './group.js';

/** A call's arrays as blocks, and what all ranks know of them. */
export interface Shape {
  readonly inputs: readonly Block[];
  readonly outputs: readonly Block[];
  /** The elements that a message about the call names. */
  readonly count: number;
  /** Anything else that all ranks must agree on. */
  readonly agreed?: unknown;
}

// An executor reads its list during the call only, so calls with one array or two share these.
const NOTHING: TypedArray = new Uint8Array(0);
const one = [NOTHING];
const two = [NOTHING, NOTHING];

/** A sequence of collectives of one group: a channel and the plans that were compiled for it. */
export class Lane {
  readonly plans = new PlanCache();
  /** Whether calls are still taken. */
  open = true;

  constructor(
    readonly group: Group,
    readonly channel: Channel,
  ) {}

  /** Plans a call that was not in the cache. */
  prepare({ code, root, count, layout }: CallKey, shape: Shape): Prepared {
    const { rank, size, topology } = this.group;
    const { kind, type, op, algorithm, uneven } = decode(code);
    const { combiner, scale } = partsOf(op);
    const { algorithmIndex, chunkBytes, schedule } = planRequest({
      collective: kind.collective,
      rank,
      size,
      root,
      elementSize: sizeOf(type),
      inputs: shape.inputs,
      outputs: shape.outputs,
      coalesced: kind === ALL_REDUCE_COALESCED,
      exclusive: kind === EXCLUSIVE_SCAN,
      uneven,
      scale,
      algorithm,
      topology,
    });
    const hash = digest([chunkBytes, shape.agreed], 4);
    const signature = pack({
      kind,
      type,
      op,
      algorithmIndex,
      uneven,
      root,
      count: uneven ? 0 : shape.count,
      hash,
    });
    const call = {
      elementType: ELEMENT_TYPES[type],
      combiner: kind.reduces ? combiner : undefined,
      signature,
    };
    const plan = this.open ? this.channel.compile(schedule, call) : undefined;
    const steps = schedule.steps.length;
    const prepared = { code, root, count, layout, name: kind.name, signature, plan, steps, used: false };
    if (plan) this.plans.add(prepared);
    return prepared;
  }

  /**
   * Starts a call of one array, or of two, of which the first is written if `writes` is 1.
   * It allocates the operation and nothing else.
   */
  runFlat<T>(
    prepared: Prepared,
    first: TypedArray,
    second: TypedArray | undefined,
    writes: number,
    result: T,
    options: AnyOptions,
  ): Operation<T> {
    if (canShrink(first) || (second !== undefined && canShrink(second))) {
      return this.runList(prepared, second ? [first, second] : [first], writes, result, options);
    }
    const operation = new Operation(this.group, prepared, result, second ?? first);
    const arrays = second === undefined ? one : two;
    arrays[0] = first;
    if (second !== undefined) arrays[1] = second;
    this.start(operation, prepared, arrays, options);
    arrays[0] = NOTHING;
    if (second !== undefined) arrays[1] = NOTHING;
    return operation;
  }

  /** Starts a call of any arrays, of which the first `writes` are written. It keeps the list. */
  runList<T>(
    prepared: Prepared,
    arrays: readonly TypedArray[],
    writes: number,
    result: T,
    options: AnyOptions,
  ): Operation<T> {
    const staging = arrays.some(canShrink) ? new Staging(prepared.name, arrays, writes) : undefined;
    const operation = new Operation(this.group, prepared, result, arrays);
    if (staging) operation.stage(staging);
    this.start(operation, prepared, staging?.arrays ?? arrays, options);
    return operation;
  }

  /** Hands an operation to the executor. */
  start(operation: Operation, { plan }: Prepared, arrays: readonly TypedArray[], options: AnyOptions): void {
    if (!this.open) {
      operation.fail(closedError(this.group, operation.describe()));
      return;
    }
    this.group.collectives++;
    if (operations.hasSubscribers) observe(operation, arrays, this);
    const { op, signal, timeout = this.group.timeout } = options;
    // The others would take this rank's next call for this one, so even a signal that aborted before the
    // call must end the group.
    if (signal !== undefined) this.#abortOn(signal, operation);
    try {
      const factor = typeof op === 'object' && op !== null ? op.factor : 1;
      operation.ticket = this.channel.run(plan!, arrays, factor, timeout, operation);
    } catch (error) {
      throw operation.abandon(error);
    }
  }

  close(): void {
    this.open = false;
    this.plans.clear();
    this.channel.close();
  }

  #abortOn(signal: AbortSignal, operation: Operation): void {
    operation.watch(signal, (reason) => {
      if (operation.ticket === 0) this.channel.abort(reason);
      else this.group.executor.cancel(operation.ticket, reason);
    });
  }
}
