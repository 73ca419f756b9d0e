import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DistBackendError } from './errors.js';
import { platformName } from './platform-name.js';

interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly optionalDependencies?: Readonly<Record<string, string>>;
}

/** What has loaded, by folder and name. */
const loaded = new Map<string, unknown>();

function packageRoot(moduleUrl: string): string {
  let folder = dirname(fileURLToPath(moduleUrl));
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

function manifestIn(folder: string): Manifest {
  try {
    return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  } catch {
    return {};
  }
}

function meaningOf(message: string): string {
  if (/GLIBC|CXXABI|ld-linux|libstdc\+\+/.test(message))
    return ' It was built for a newer or another C library.';
  if (/undefined symbol|symbol not found|specified (module|procedure)/i.test(message))
    return ' It needs something that this runtime does not export.';
  if (/ELF|file too short|mach-o|Win32/i.test(message)) return ' It is damaged, or for another platform.';
  return '';
}

/** The folder of the package that holds this platform's binary, or why there is none. */
function platformPackage(root: string): { folder: string } | { lack: string } {
  const { name, optionalDependencies } = manifestIn(root);
  const wanted = `${name}-${platformName()}`;
  const version = optionalDependencies?.[wanted];
  if (version === undefined) return { lack: 'It came with no binary for this platform.' };
  try {
    const folder = dirname(createRequire(join(root, 'package.json')).resolve(`${wanted}/package.json`));
    const found = manifestIn(folder).version;
    return found === version ? { folder } : { lack: `It needs ${wanted} ${version}, and finds ${found}.` };
  } catch {
    return {
      lack:
        `Its optional dependency ${wanted} is not installed. Install on this platform, with optional ` +
        'dependencies, and do not copy node_modules from another.',
    };
  }
}

/** The folders in which a package's binary may be, best first. */
function* foldersOf(root: string, lacks: string[]): Generator<string> {
  yield join(root, 'build', 'Release');
  for (const platform of new Set([platformName(), `${process.platform}-${process.arch}`])) {
    yield join(root, 'prebuilds', platform);
  }
  const found = platformPackage(root);
  if ('folder' in found) yield found.folder;
  else lacks.push(found.lack);
}

/**
 * Loads a package's native addon: the one built in place (`build/Release/<name>.node`), or the one that it holds
 * for this platform (`prebuilds/<platform>/<name>.node`), or the one in its optional dependency
 * `<package>-<platform>`, whose exact version it must name. Platforms are called `linux-x64`, `linuxmusl-arm64`,
 * `darwin-arm64`, `win32-x64` and so on.
 *
 * @param moduleUrl - The `import.meta.url` of any module in the package.
 * @throws `DistBackendError` with the cause, and how to build the addon.
 * @example
 * ```ts
 * const { link } = loadAddon<{ link: object }>(import.meta.url, 'tcp');
 * ```
 */
export function loadAddon<Exports>(moduleUrl: string, name: string): Exports {
  const root = packageRoot(moduleUrl);
  const key = join(root, name);
  if (loaded.has(key)) return loaded.get(key) as Exports;
  const refusal = (why: string) =>
    new DistBackendError(
      `The native part of ${manifestIn(root).name ?? name} cannot be loaded on ${platformName()}. ${why}`,
      { code: 'ERR_DIST_ADDON' },
    );

  const failures: string[] = [];
  const lacks: string[] = [];
  for (const folder of foldersOf(root, lacks)) {
    const path = join(folder, `${name}.node`);
    if (!existsSync(path)) continue;
    try {
      loaded.set(key, createRequire(path)(path));
      return loaded.get(key) as Exports;
    } catch (error) {
      const { code, message = String(error) } = error as NodeJS.ErrnoException;
      if (code === 'ERR_DLOPEN_DISABLED') {
        throw refusal('Addons are turned off, by --no-addons or by the permission model.');
      }
      const detail = message
        .replaceAll(path, '')
        .replace(/^\W+|\W+$/g, '')
        .replace(/\s+/g, ' ');
      failures.push(`${path} does not load (${detail}).${meaningOf(detail)}`);
    }
  }
  const causes = failures.length > 0 ? failures : lacks;
  throw refusal(
    `${causes.join(' ') || `There is no ${name}.node.`} ` +
      `To build it, install a C++20 compiler and CMake, and run \`npx cmake-js build\` in ${root}.`,
  );
}
