import {
  type BackendGroup,
  type CollectiveCall,
  combineElements,
  ELEMENT_SIZES,
  type Failure,
  type Observer,
  type PreparedCall,
} from '@allranks/core';

const LOST = 'an array of a list was transferred while it was in use';

/** Lays the arrays end to end, or combines them, as one contribution. */
function join({ coalesced, op, elementType }: CollectiveCall, parts: Uint8Array[], whole: Uint8Array): void {
  const combiner = op === 'avg' || op === 'premulSum' ? 'sum' : op;
  let offset = 0;
  for (const [index, part] of parts.entries()) {
    if (coalesced || index === 0) whole.set(part, offset);
    else combineElements(elementType, combiner, whole, whole, part);
    offset += part.length;
  }
}

function spread(
  { coalesced, op, elementType }: CollectiveCall,
  parts: Uint8Array[],
  whole: Uint8Array,
): void {
  if (!coalesced && op === 'avg') combineElements(elementType, 'quotient', whole, whole, parts.length);
  let offset = 0;
  for (const part of parts) {
    part.set(whole.subarray(offset, offset + part.length));
    if (coalesced) offset += part.length;
  }
}

/**
 * The allReduce of a list, for a backend that reduces one array. The copying must see the results of earlier
 * collectives and come before later ones, so it is done as they settle, and every collective passes through here.
 */
export class JoinedLists {
  /** What waits for the latest collective, while that is pending. */
  #waiting: (() => void)[] | undefined;

  constructor(
    private readonly backend: BackendGroup,
    private readonly globalRank: number,
  ) {}

  prepare(call: CollectiveCall): PreparedCall {
    const listed = call.collective === 'allReduce' && call.inputs.length > 1;
    const blocks = [{ array: 0, offset: 0, count: call.count }];
    const inner = this.backend.prepare(listed ? { ...call, inputs: blocks, outputs: blocks } : call);
    return {
      weight: inner.weight,
      release: () => inner.release?.(),
      run: (arrays, factor, timeout, observer) => {
        const [given, told] = listed ? this.#join(call, arrays, observer) : [arrays, observer];
        const earlier = this.#waiting;
        const waiting: (() => void)[] = [];
        const settle: Observer['settle'] = (...outcome) => {
          if (this.#waiting === waiting) this.#waiting = undefined;
          told.settle(...outcome);
          for (const next of waiting) next();
        };
        this.#waiting = waiting;
        try {
          return inner.run(given, factor, timeout, { settle });
        } catch (error) {
          this.#waiting = earlier;
          throw error;
        }
      },
    };
  }

  #join(
    call: CollectiveCall,
    arrays: readonly ArrayBufferView[],
    observer: Observer,
  ): [Uint8Array[], Observer] {
    const parts = arrays.map(
      ({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength),
    );
    const elementSize = ELEMENT_SIZES[call.elementType];
    const whole = new Uint8Array(call.count * elementSize);
    const rank = this.globalRank;
    let lost: Failure | undefined;
    const copy = (step: typeof join) => {
      if (whole.length === 0) return;
      const kept = parts.every(({ length }, index) => length === call.inputs[index].count * elementSize);
      if (kept)
        return step(
          call,
          parts.filter(({ length }) => length > 0),
          whole,
        );
      lost = { kind: 'aborted', reporter: rank, ranks: [{ rank }], detail: LOST };
      queueMicrotask(() => this.backend.abort(LOST));
    };
    if (this.#waiting) this.#waiting.push(() => copy(join));
    else copy(join);
    const settle: Observer['settle'] = (failure, source, byteLength) => {
      if (!failure) copy(spread);
      observer.settle(failure ?? lost, source, byteLength);
    };
    return [[whole], { settle }];
  }
}
