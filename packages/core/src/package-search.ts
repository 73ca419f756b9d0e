import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { searchPaths } from './registry-state.js';

/** The names that the package of a transport or a backend may have. */
export const packageNames = (kind: 'transport' | 'backend', name: string): string[] => [
  `@allranks/${kind}-${name}`,
  `allranks-${kind}-${name}`,
];

function* resolveFrom(bases: Iterable<string>, specifiers: readonly string[]): Generator<string> {
  for (const base of bases) {
    for (const specifier of specifiers) {
      try {
        yield createRequire(base).resolve(specifier);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
      }
    }
  }
}

/**
 * The entry points of the installed packages that have one of these names, best first.
 *
 * @param dependants - Packages that may see them where the program does not. The umbrella always may: code that was
 * bundled out of it has no other way to its private copies.
 */
export function* findPackages(
  names: readonly string[],
  dependants: readonly string[] = [],
): Generator<string> {
  const main = process.argv[1] ? [resolve(process.argv[1])] : [];
  const bases = [...main, ...searchPaths, import.meta.url, join(process.cwd(), 'index.js')];
  yield* resolveFrom(bases, names);
  yield* resolveFrom(new Set(resolveFrom(bases, [...dependants, 'allranks'])), names);
}
