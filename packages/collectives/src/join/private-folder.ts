import { lstatSync, mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DistStoreError } from '@allranks/core';

/** A folder that all of this user's processes on the host find, and that no other user can enter. */
export function privateFolder(): string {
  const user = process.getuid?.();
  // Node takes TMPDIR as it is, with a line end if it has one.
  const path = join(tmpdir().trim() || '/tmp', `allranks-${user ?? 'user'}`);
  let problem = 'it is not a folder of this user alone';
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
    const stats = lstatSync(path);
    if (stats.isDirectory() && (user === undefined || (stats.uid === user && (stats.mode & 0o077) === 0)))
      return path;
  } catch (error) {
    problem = (error as Error).message;
  }
  const variable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';
  throw new DistStoreError(`Ranks cannot meet in ${path}: ${problem}. Remove it, or set ${variable}.`, {
    code: 'ERR_DIST_STORE_FOLDER',
  });
}
