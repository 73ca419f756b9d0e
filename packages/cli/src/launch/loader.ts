import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/** Each package is looked for from the one before it. A bundle sees tsx only through the installed command. */
const WAYS = [['tsx'], ['@allranks/cli', 'tsx'], ['allranks', '@allranks/cli', 'tsx']];

function findLoader(path: string): string {
  for (const way of WAYS) {
    try {
      return way.reduce((from, name) => createRequire(from).resolve(name), import.meta.url);
    } catch {}
  }
  throw new TypeError(
    `${path} is TypeScript, and the package tsx is not installed. Install it, or compile that.`,
  );
}

/** The options that Node needs to load a module: for TypeScript, a loader that works alike on every version. */
export function loaderOptions(path: string): string[] {
  return /\.([cm]?ts|tsx)$/.test(path) ? ['--import', pathToFileURL(findLoader(path)).href] : [];
}
