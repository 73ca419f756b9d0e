// @ts-check
// Programs that are too large for the checkout, and are fetched once for each user.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'allranks');

/**
 * The path of a file in a package of conda-forge, which is installed first if need be.
 *
 * @param {string} name
 * @param {string} version
 * @param {string} file
 */
export function fromCondaForge(name, version, file) {
  const prefix = join(cache, `${name}-${version}`);
  if (!existsSync(join(prefix, file))) {
    const command = ['create', '-q', '-y', '-p', prefix, '-c', 'conda-forge', `${name}=${version}`];
    try {
      execFileSync('micromamba', command, { stdio: ['ignore', 'ignore', 'inherit'] });
    } catch (cause) {
      throw new Error(`This needs ${name} ${version}, and micromamba is missing or cannot install it.`, {
        cause,
      });
    }
  }
  return join(prefix, file);
}
