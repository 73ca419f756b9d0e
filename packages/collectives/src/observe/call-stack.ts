import { fileURLToPath } from 'node:url';
import { DistError } from '@allranks/core';

/** The library's own frames come on top of those that the user asked V8 for. */
const OWN_FRAMES = 16;

let ownFolders: string[] | undefined;

/** As URLs, and as the paths that source maps give. In a user's bundle, nothing tells our frames from theirs. */
function findOwnFolders(): string[] {
  if (!import.meta.url.includes('/collectives/dist/observe/')) return [];
  const urls = ['../../dist/', '../../src/'].map((folder) => new URL(folder, import.meta.url));
  return urls.flatMap((url) => [url.href, fileURLToPath(url)]);
}

/** The lines of the current stack, from the frame that called the library outwards. */
export function callerFrames(): string[] {
  const { stackTraceLimit } = Error;
  // Reflect.set does not throw where the intrinsics are frozen.
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit + OWN_FRAMES);
  const frames = String(new Error().stack).split('\n').slice(1);
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  ownFolders ??= findOwnFolders();
  const isOwn = (frame: string) => ownFolders!.some((folder) => frame.includes(folder));
  const first = frames.findIndex(
    (frame) => !isOwn(frame) && !/[( ]node:|\((<anonymous>|index \d+)\)$/.test(frame),
  );
  return first < 0 ? [] : frames.slice(first);
}

/** An error is made where the failure was delivered, which says nothing. This puts the call's frames there. */
export function restack(error: unknown, frames: readonly string[]): void {
  if (error instanceof DistError && frames.length > 0) {
    error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
  }
}
