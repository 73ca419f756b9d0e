// What one rank finds wrong. `exchange` tells the others, and puts the call and the rank in front.
import { DistError } from '@allranks/core';

export const FAILED = 'ERR_DIST_CHECKPOINT';
export const DAMAGED = 'ERR_DIST_CHECKPOINT_DAMAGED';

export const codeOf = (error: unknown): string => Object(error).code;

export const failed = (message: string, cause?: unknown): DistError =>
  new DistError(message, { code: FAILED, cause });

export const damaged = (path: string, fault: string): DistError =>
  new DistError(`the file '${path}' ${fault}. Restore the checkpoint from a copy`, { code: DAMAGED });

export const newer = (path: string, version: number, known: number): DistError =>
  new DistError(
    `the file '${path}' has version ${version} of the format, and this release knows only version ${known}. ` +
      'Upgrade allranks, or use another folder',
    { code: 'ERR_DIST_CHECKPOINT_VERSION' },
  );

/** Runs a step, and words whatever else goes wrong in it as `cannot <action>`. */
export async function doing<T>(action: string, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    throw error instanceof DistError ? error : failed(`cannot ${action} (${Object(error).message})`, error);
  }
}
