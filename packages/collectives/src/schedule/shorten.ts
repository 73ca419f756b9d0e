import { type Place, SCRATCH, type Schedule, type Step } from '@allranks/core';

/** What an executor makes of a schedule that has a `block`, in a run with this shortfall. */
export function shorten({ block, ...schedule }: Schedule, shortfall: number): Schedule {
  if (block === undefined || shortfall === 0) return schedule;
  const moved = ({ array, offset }: Place): Place =>
    array === SCRATCH
      ? { array, offset }
      : { array, offset: offset - Math.floor(offset / block) * shortfall };
  const steps = schedule.steps.map(({ source, operand, target, ...rest }) => {
    const step: { -readonly [Key in keyof Step]: Step[Key] } = rest;
    const extent = Math.max(0, (step.extent ?? step.count) - shortfall);
    step.count = Math.min(step.count, extent);
    step.extent = extent;
    if (step.count === 0) return step;
    if (source) step.source = moved(source);
    if (operand) step.operand = moved(operand);
    if (target) step.target = moved(target);
    return step;
  });
  return { ...schedule, steps };
}
