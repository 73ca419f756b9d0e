import {
  type Call,
  COMBINERS,
  ELEMENT_TYPES,
  type Place,
  type Schedule,
  type StepKind,
} from '@allranks/core';

// Numbered as Plan::Kind.
const KINDS: readonly StepKind[] = ['send', 'recv', 'recvReduce', 'copy', 'reduce', 'multiply', 'divide'];

// The addon reads no negative numbers: 0 is no place, 1 the scratch memory, and the arrays follow.
const place = (where: Place | undefined) => (where ? [where.array + 2, where.offset] : [0, 0]);

/** Flattens a schedule into the numbers that the native `Plan` reads and checks. */
export function encodeSchedule(schedule: Schedule, call: Call): Float64Array {
  const numbers = [
    ELEMENT_TYPES.indexOf(call.elementType),
    call.combiner === undefined ? COMBINERS.length : COMBINERS.indexOf(call.combiner),
    ...call.signature,
    schedule.passes,
    schedule.stride,
    schedule.scratch,
    schedule.divisor ?? 1,
    schedule.block ?? 0,
    call.countedBlocks ?? 0,
  ];
  for (const step of schedule.steps) {
    numbers.push(KINDS.indexOf(step.kind), step.buffered ? 1 : 0, step.peer ?? 0);
    numbers.push(...place(step.source), ...place(step.operand), ...place(step.target));
    numbers.push(step.count, step.extent ?? step.count, step.after.length);
    for (const earlier of step.after) numbers.push(earlier);
  }
  return Float64Array.from(numbers);
}
