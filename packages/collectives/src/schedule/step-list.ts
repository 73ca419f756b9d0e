import type { Place, Step, StepKind } from '@allranks/core';
import { Hazards } from './hazards.js';
import type { Span } from './span.js';
import type { Tiling } from './tiling.js';

/** A step whose dependencies on memory are still to be found. With no span it is empty. */
export interface Draft {
  readonly kind: StepKind;
  readonly peer?: number;
  readonly source?: Span;
  readonly operand?: Span;
  readonly target?: Span;
  /** Steps to wait for although they share no memory with this one. */
  readonly after?: readonly number[];
  readonly buffered?: boolean;
}

/** Longer lists of dependencies are not searched for implied ones, which keeps building linear. */
const SEARCHED_DEPENDENCIES = 32;

/** Turns a sequential program into steps that wait only for what they must. */
export class StepList {
  readonly steps: Step[] = [];
  readonly #hazards = new Hazards();

  constructor(private readonly tiling: Tiling) {}

  /** Appends a step and returns its index. */
  add({ kind, peer, source, operand, target, after: waits, buffered }: Draft): number {
    const index = this.steps.length;
    const after = new Set(waits);
    if (source) this.#hazards.read(source, index, after);
    if (operand) this.#hazards.read(operand, index, after);
    if (target) this.#hazards.write(target, index, after);

    const span = target ?? source;
    const step: { -readonly [Key in keyof Step]: Step[Key] } = {
      kind,
      count: span?.count ?? 0,
      after: this.#withoutImplied(after),
    };
    if (peer !== undefined) step.peer = peer;
    if (source) step.source = placeOf(source);
    if (operand) step.operand = placeOf(operand);
    if (target) step.target = placeOf(target);
    if (span && this.tiling.recurs(span)) step.extent = span.extent;
    if (buffered) step.buffered = true;
    this.steps.push(step);
    return index;
  }

  #withoutImplied(after: Set<number>): number[] {
    if (after.size > 1) {
      for (const index of [...after]) {
        const implied = this.steps[index].after;
        if (implied.length <= SEARCHED_DEPENDENCIES) for (const earlier of implied) after.delete(earlier);
      }
    }
    return [...after];
  }
}

function placeOf({ array, offset }: Span): Place {
  return { array, offset };
}
