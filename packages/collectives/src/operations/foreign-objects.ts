import type { Failure, ObjectCall } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import type { AnyOptions } from '../call/options.js';
import { operations } from '../observe/events.js';
import { Operation } from '../work/operation.js';
import { cancelOn, refused, TAGS } from './messages.js';

/** An object call that the backend runs whole. */
class ObjectOperation<T> extends Operation<T> {
  constructor(
    group: GroupState,
    private readonly call: ObjectCall,
    private readonly read: (results: unknown[], source: number) => unknown,
  ) {
    super(group, call, undefined, undefined);
  }

  override settle(failure: Failure | undefined, source: number, byteLength: number): void {
    if (failure === undefined) this.outcome = this.read(this.call.results, source);
    super.settle(failure, source, byteLength);
  }
}

/** Starts an object call on a backend that has a format of its own for values. */
export function startForeign<T>(
  group: GroupState,
  given: Omit<ObjectCall, 'results'>,
  { timeout = group.timeout, signal }: AnyOptions,
  read: (results: unknown[], source: number) => unknown,
): Operation<T> {
  if (!group.open) return refused(group, given);
  const call = { ...given, results: [] };
  const plan = group.backend.prepareObjects!(call);
  const operation = new ObjectOperation<T>(group, call, read);
  const sends = call.name === 'sendObject';
  const isMessage = sends || call.name === 'recvObject';
  const observed = operations.hasSubscribers ? group.observed : undefined;
  if (isMessage) {
    observed?.report(operation, [], {
      slot: TAGS + call.tag,
      to: sends ? group.ranks[call.peer as number] : undefined,
    });
    if (signal?.aborted) operation.fail(signal.reason);
  } else if (signal) group.abortOn(signal, operation);
  try {
    if (observed && !isMessage) operation.ticket = observed.run(plan, [], 1, timeout, operation);
    else if (operation.pending) operation.ticket = plan.run([], 1, timeout, operation);
  } catch (error) {
    throw operation.abandon(error);
  } finally {
    plan.release?.();
  }
  if (isMessage && signal) cancelOn(signal, operation);
  return operation;
}
