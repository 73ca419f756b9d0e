import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DistBackendError } from '@allranks/core';

function packageRoot(moduleUrl: string): string {
  let folder = dirname(fileURLToPath(moduleUrl));
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

function cureFor(message: string): string {
  if (/GLIBC|CXXABI|ld-linux|libstdc\+\+/.test(message))
    return ' It was built for a newer or another C library.';
  if (/undefined symbol|symbol not found/i.test(message))
    return ' It needs something that this runtime does not export.';
  if (/ELF|file too short|mach-o|Win32/i.test(message)) return ' It is damaged, or for another platform.';
  return '';
}

/**
 * Loads a package's native addon: the one built in place (`build/Release/<name>.node`), or else the one that
 * was shipped for this platform (`prebuilds/<platform>-<arch>/<name>.node`).
 *
 * @param moduleUrl - The `import.meta.url` of any module in the package.
 * @throws `DistBackendError` with what was tried, why each failed, and how to build the addon.
 * @example
 * ```ts
 * const { link } = loadAddon<{ link: LinkTable }>(import.meta.url, 'tcp');
 * ```
 */
export function loadAddon<Exports>(moduleUrl: string, name: string): Exports {
  const root = packageRoot(moduleUrl);
  const platform = `${process.platform}-${process.arch}`;
  const causes: string[] = [];
  for (const folder of [join('build', 'Release'), join('prebuilds', platform)]) {
    const path = join(root, folder, `${name}.node`);
    try {
      if (existsSync(path)) return createRequire(moduleUrl)(path) as Exports;
      causes.push(`${join(folder, `${name}.node`)} does not exist.`);
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      causes.push(`${join(folder, `${name}.node`)} does not load (${message}).${cureFor(message)}`);
    }
  }
  const manifest = join(root, 'package.json');
  const owner = existsSync(manifest) ? JSON.parse(readFileSync(manifest, 'utf8')).name : name;
  throw new DistBackendError(
    `The native part of ${owner} cannot be loaded on ${platform}. ${causes.join(' ')} ` +
      `To build it, install a C++20 compiler and CMake, and run \`npx cmake-js build\` in ${root}.`,
    { code: 'ERR_DIST_ADDON' },
  );
}
