import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DistBackendError } from './errors.js';
import { findPackages, packageNames } from './package-search.js';
import { platformName } from './platform-name.js';
import { backends, transports } from './registry-state.js';

interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly optionalDependencies?: Readonly<Record<string, string>>;
}

/** The packages of those addons that are not transports. */
const OWNERS = new Map([
  ['engine', ['@allranks/engine']],
  ['job', ['@allranks/cli']],
]);

/** What has loaded, by module and name. */
const loaded = new Map<string, unknown>();

function packageRoot(file: string): string {
  let folder = dirname(file);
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

function isNative(root: string): boolean {
  const { name, optionalDependencies = {} } = manifestIn(root);
  return (
    Object.keys(optionalDependencies).some((each) => each.startsWith(`${name}-`)) ||
    [join('build', 'Release'), 'prebuilds', 'CMakeLists.txt'].some((place) => existsSync(join(root, place)))
  );
}

/** The folder of an addon's package: the module's own, unless a bundler has taken the module out of it. */
function homeOf(moduleUrl: string | undefined, name: string, version: string | undefined): string {
  const [given, ours] = [moduleUrl, import.meta.url].map((url) => url && packageRoot(fileURLToPath(url)));
  // A module with no URL is in a bundle, and so is one in the same package as this.
  const own = given === ours ? undefined : given;
  if (own && isNative(own)) return own;
  const dependants = [
    ...[...transports.keys()].flatMap((each) => packageNames('transport', each)),
    ...[...backends.keys()].flatMap((each) => packageNames('backend', each)),
  ];
  let lack = 'is not installed';
  for (const entry of findPackages(OWNERS.get(name) ?? packageNames('transport', name), dependants)) {
    const found = manifestIn(packageRoot(entry)).version;
    if (version === undefined || found === version) return packageRoot(entry);
    lack = `is installed as ${found}, not ${version}`;
  }
  if (own) return own;
  throw new DistBackendError(
    `The native part '${name}' cannot be loaded: its code was bundled, and its package ${lack}. ` +
      "Mark 'allranks', '@allranks/*' and 'allranks-*' as external, and install them beside the bundle.",
    { code: 'ERR_DIST_ADDON' },
  );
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
 * From a bundle, it looks for the installed package `@allranks/transport-<name>` or `allranks-transport-<name>`.
 *
 * @param moduleUrl - The `import.meta.url` of any module in the package.
 * @param version - What that package must have, where the calling code fits only the binary of its own release.
 * @throws `DistBackendError` with the cause, and how to build the addon.
 * @example
 * ```ts
 * const { link } = loadAddon<{ link: object }>(import.meta.url, 'tcp');
 * ```
 */
export function loadAddon<Exports>(moduleUrl: string, name: string, version?: string): Exports {
  const key = `${name} ${moduleUrl}`;
  if (loaded.has(key)) return loaded.get(key) as Exports;
  const root = homeOf(moduleUrl, name, version);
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
