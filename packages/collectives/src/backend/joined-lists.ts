import type { Failure, Observer, PreparedCall } from '@allranks/core';
import { type BackendGroup, type CollectiveCall, combineElements, ELEMENT_SIZES } from '@allranks/core';
import { isEmpty } from '../call/arrays.js';
import { combinerOf } from '../call/reduce-op.js';

const LOST = 'an array of a list was transferred while it was in use';

/** The arrays of a list as one: end to end if they are coalesced, else combined. */
class JoinedList {
  readonly whole: Uint8Array;
  /** Set once an array has lost its memory. */
  lost = false;
  readonly #parts: Uint8Array[];

  constructor(
    private readonly call: CollectiveCall,
    arrays: readonly ArrayBufferView[],
  ) {
    const filled = arrays.filter((array) => array.byteLength > 0);
    this.#parts = filled.map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    this.whole = new Uint8Array(call.count * ELEMENT_SIZES[call.elementType]);
  }

  join(): void {
    const { coalesced, op, elementType } = this.call;
    this.#forEachPart((part, place, index) => {
      if (coalesced || index === 0) place.set(part);
      else combineElements(elementType, combinerOf(op), place, place, part);
    });
  }

  spread(): void {
    const { coalesced, op, elementType, inputs } = this.call;
    if (!coalesced && op === 'avg')
      combineElements(elementType, 'quotient', this.whole, this.whole, inputs.length);
    this.#forEachPart((part, place) => part.set(place));
  }

  #forEachPart(visit: (part: Uint8Array, place: Uint8Array, index: number) => void): void {
    this.lost ||= this.#parts.some(isEmpty);
    let offset = 0;
    for (const [index, part] of this.lost ? [] : this.#parts.entries()) {
      visit(part, this.whole.subarray(offset, offset + part.length), index);
      if (this.call.coalesced) offset += part.length;
    }
  }
}

/**
 * Gives the `prepare` of a backend that reduces one array, with lists added. Their copying must see the results of
 * earlier collectives and come before later ones, so it is done as those settle, and all with arrays pass here.
 *
 * @param rank - The global one.
 */
export function withLists(backend: BackendGroup, rank: number): BackendGroup['prepare'] {
  const loss: Failure = { kind: 'aborted', reporter: rank, ranks: [{ rank }], detail: LOST };
  /** What waits for the latest collective, while that is pending. */
  let latest: (() => void)[] | undefined;

  return (call) => {
    if (call.collective === 'barrier') return backend.prepare(call);
    const listed = call.collective === 'allReduce' && call.inputs.length > 1;
    const blocks = [{ array: 0, offset: 0, count: call.count }];
    const inner = backend.prepare(listed ? { ...call, inputs: blocks, outputs: blocks } : call);
    const run: PreparedCall['run'] = (arrays, factor, timeout, observer) => {
      const list = listed ? new JoinedList(call, arrays) : undefined;
      const copy = (step: 'join' | 'spread') => {
        list?.[step]();
        if (list?.lost) backend.abort(LOST);
      };
      if (!latest?.push(() => copy('join'))) copy('join');
      const waiting: (() => void)[] = [];
      const settle: Observer['settle'] = (failure, source, byteLength) => {
        if (latest === waiting) latest = undefined;
        if (!failure) copy('spread');
        observer.settle(list?.lost ? loss : failure, source, byteLength);
        for (const next of waiting) next();
      };
      const ticket = inner.run(list ? [list.whole] : arrays, factor, timeout, { settle });
      if (ticket !== 0) latest = waiting;
      return ticket;
    };
    return { weight: inner.weight, run, release: () => inner.release?.() };
  };
}
