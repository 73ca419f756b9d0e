import type { Place } from '@allranks/core';

/** A range of elements in the first pass, which moves on by the schedule's stride in each later one. */
export interface Span extends Place {
  /** Its length in the first pass. */
  readonly count: number;
  /** How far it is from its start to the end of the data that it moves through. */
  readonly extent: number;
}

/** The elements `from` to `to` of a span, in every pass. */
export function slice(span: Span, from: number, to: number): Span {
  return { array: span.array, offset: span.offset + from, count: to - from, extent: span.extent - from };
}

/** Whether `next` starts where `span` ends. */
export function adjoins(span: Span, next: Span): boolean {
  return span.array === next.array && span.offset + span.count === next.offset;
}

/** The elements of all the spans together. */
export function totalCount(spans: readonly { readonly count: number }[]): number {
  return spans.reduce((sum, span) => sum + span.count, 0);
}

/** Whether two spans start at the same element. */
export function samePlace(a: Span, b: Span): boolean {
  return a.array === b.array && a.offset === b.offset;
}
