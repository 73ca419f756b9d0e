import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DistStoreError } from '@allranks/core';
import { digest } from '../call/digest.js';
import { privateFolder } from '../join/private-folder.js';
import { isAlive, type ProcessMark } from '../join/process-mark.js';

const VERSION = 1;

/**
 * What a driver tells one worker. It is a file and not a message, because a message would reach the user's own
 * listeners, and could come before ours.
 */
export interface Declaration {
  readonly driver: ProcessMark;
  readonly rank: number;
  readonly worldSize: number;
  readonly initMethod: string;
  readonly backend?: readonly string[];
  /** As text, because JSON has no `Infinity`. */
  readonly timeout?: string;
  readonly secret: string;
}

export function declarationPath(name: string, pid: number, threadId: number): string {
  return join(privateFolder(), `worker-${pid}-${threadId}-${digest(name, 6).toString(16)}.json`);
}

export function writeDeclaration(path: string, declaration: Declaration): void {
  writeFileSync(`${path}.new`, JSON.stringify({ version: VERSION, ...declaration }), { mode: 0o600 });
  renameSync(`${path}.new`, path);
}

/** Gives nothing if there is none, or if it was left by a driver that has died. */
export function readDeclaration(path: string): Declaration | undefined {
  let found: Declaration & { version: number };
  try {
    found = JSON.parse(readFileSync(path, 'utf8'));
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw new DistStoreError(`Cannot read the declaration ${path}: ${(cause as Error).message}`, { cause });
  }
  if (found?.version !== VERSION) {
    throw new DistStoreError(`The declaration ${path} was written by another version of allranks.`, {
      code: 'ERR_DIST_STORE_FORMAT',
    });
  }
  return isAlive(found.driver) === false ? undefined : found;
}
