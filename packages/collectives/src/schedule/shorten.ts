import { type Place, SCRATCH, type Schedule, type Step } from '@allranks/core';

/** What an executor makes of a schedule that has a `block`, in a run with this shortfall. */
export function shorten({ block, ...schedule }: Schedule, shortfall: number): Schedule {
  if (block === undefined || shortfall === 0) return schedule;
  const moved = ({ array, offset }: Place): Place =>
    array === SCRATCH
      ? { array, offset }
      : { array, offset: offset - Math.floor(offset / block) * shortfall };
  // Field by field, because V8 spreads objects slowly.
  const steps = schedule.steps.map((whole) => {
    const extent = Math.max(0, (whole.extent ?? whole.count) - shortfall);
    const count = Math.min(whole.count, extent);
    const step: { -readonly [Key in keyof Step]: Step[Key] } = {
      kind: whole.kind,
      count,
      extent,
      after: whole.after,
    };
    if (whole.peer !== undefined) step.peer = whole.peer;
    if (whole.buffered) step.buffered = true;
    if (count === 0) return step;
    if (whole.source) step.source = moved(whole.source);
    if (whole.operand) step.operand = moved(whole.operand);
    if (whole.target) step.target = moved(whole.target);
    return step;
  });
  return { ...schedule, steps };
}
