import type { StreamName } from './terminal.js';

/** Which streams of a local rank are meant: the sum of 1 for stdout and 2 for stderr. */
export type StreamChoice = (local: number) => number;

/** Which of the workers' output reaches the terminal. The log files get all of it. */
export interface OutputOptions {
  /** What goes to the log files alone. */
  readonly redirects?: StreamChoice;
  /** What is shown in spite of `redirects`. */
  readonly tee?: StreamChoice;
  /** If there are any, only these local ranks are shown. */
  readonly localRanksFilter?: readonly number[];
}

/** The streams of a local rank that the launcher passes on. */
export function shownStreams(
  { redirects, tee, localRanksFilter }: OutputOptions,
  local: number,
): StreamName[] {
  if (localRanksFilter?.length && !localRanksFilter.includes(local)) return [];
  const hidden = (redirects?.(local) ?? 0) & ~(tee?.(local) ?? 0);
  return (['stdout', 'stderr'] as const).filter((_, index) => !(hidden & (1 << index)));
}
