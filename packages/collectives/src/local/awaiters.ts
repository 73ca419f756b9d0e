import { callerFrames } from '../observe/call-stack.js';

/** The async functions that are suspended on a promise, directly or through others. */
export interface Awaiters {
  /** Innermost first. */
  readonly names: readonly (string | null)[];
  /** The file, line and column at which the innermost that is not the library's waits. */
  readonly site: string | undefined;
}

const SITE = /^\s*at async (?:.*? \()?(.*:\d+:\d+)\)?$/;

function readStack(): Awaiters {
  const { stackTraceLimit, prepareStackTrace } = Error;
  const holder: { stack?: unknown } = {};
  Reflect.set(Error, 'stackTraceLimit', Infinity);
  // A test runner's own formatter may rename functions.
  Reflect.set(Error, 'prepareStackTrace', (_: Error, frames: NodeJS.CallSite[]) => frames);
  Error.captureStackTrace(holder);
  const frames: NodeJS.CallSite[] = Array.isArray(holder.stack) ? holder.stack : [];
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  const site = callerFrames()
    .map((line) => SITE.exec(line)?.[1])
    .find(Boolean);
  return { names: frames.map((frame) => frame.getFunctionName()), site };
}

/**
 * Finds who awaits a pending promise, and leaves it pending. Inside a handler, V8's async stack trace lists the
 * functions that wait for that handler's result. So this runs a handler whose result never comes, and would resolve
 * the promise. The list ends early at any promise that has several handlers.
 *
 * @param resolve - The promise's own, as its constructor gave it.
 */
export function awaitersOf(resolve: (value: never) => void): Promise<Awaiters> {
  return new Promise((report) => {
    const look = () => new Promise<never>(() => report(readStack()));
    Promise.resolve().then(look).then(resolve);
  });
}
