import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/** The packages that depend on tsx. From a bundle, a strict package manager shows it only through one of them. */
const DEPENDANTS = ['@allranks/cli', 'allranks'];

function findLoader(path: string): string {
  const here = createRequire(import.meta.url);
  for (const dependant of [undefined, ...DEPENDANTS]) {
    try {
      return (dependant ? createRequire(here.resolve(dependant)) : here).resolve('tsx');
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
