/** Which worker is meant. One that has joined late goes by its number among those, and `rank` is whose place it took. */
export interface Who {
  readonly rank?: number;
  readonly newcomer?: number;
}

export const nameOf = ({ rank, newcomer }: Who): string =>
  newcomer === undefined ? `rank ${rank}` : `newcomer ${newcomer}`;

/** How a worker ended badly. It travels between launchers as JSON. */
export interface WorkerFailure extends Who {
  readonly host: string;
  readonly pid?: number;
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly lastLines: readonly string[];
}

/** In our words, and in those of torch's Gloo. */
const LOST_PEER = /DistNetworkError|gloo.*Connection (closed|reset) by peer/;

/** Whether a worker seems to have died only because it lost a peer. */
export function isKnockOn(failure: WorkerFailure): boolean {
  return failure.signal === null && failure.lastLines.some((line) => LOST_PEER.test(line));
}

/** In the code of the error, and in its message. */
const NOT_ADMITTED =
  /ERR_DIST_(NO_GROUP|GROUP_FULL)|late failed: (there is no live|no live|the group is full)/;

/** Whether a newcomer seems to have ended only because the group was full or had finished. */
export function wasNotAdmitted({ newcomer, signal, lastLines }: WorkerFailure): boolean {
  return newcomer !== undefined && signal === null && lastLines.some((line) => NOT_ADMITTED.test(line));
}

/** Says in one clause who failed and how. */
export function summarise({ host, pid, code, signal, ...who }: WorkerFailure): string {
  if (pid === undefined) return `${nameOf(who)} could not be started on ${host}`;
  // Windows gives the cause of a crash as the code, which is known by its hexadecimal form.
  const status = code !== null && code >= 2 ** 31 ? `0x${code.toString(16).toUpperCase()}` : code;
  const how = signal ? `was killed by ${signal}` : `exited with code ${status}`;
  return `${nameOf(who)} (pid ${pid} on ${host}) ${how}`;
}

/** The summary, and below it the worker's last lines. */
export function describe(failure: WorkerFailure): string {
  if (failure.lastLines.length === 0) return `${summarise(failure)}. It printed nothing.`;
  return [`${summarise(failure)}. Its last lines:`, ...failure.lastLines].join('\n    ');
}
