// @ts-check
// Lays built packages out as they are published.
import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, join, relative } from 'node:path';
import { addTsx, esbuildBinaries } from './pack-tsx.mjs';
import { carried, root, umbrella } from './packages.mjs';

/**
 * Whether a path is a part of the product. tsc leaves its state in dist/, and the output of deleted sources.
 *
 * @param {string} folder
 * @param {string} path
 */
function belongs(folder, path) {
  const [, home, output] = relative(folder, path).match(/^(umbrella[\\/]|)dist[\\/](.+)$/) ?? [];
  // bundle.mjs makes these, and removes those of earlier builds.
  if (!output || output.startsWith('joined-')) return true;
  const source = statSync(path).isDirectory() ? output : output.replace(/\.(js|d\.ts)(\.map)?$/, '.ts');
  return existsSync(join(folder, home, 'src', source));
}

/** @typedef {import('./packages.mjs').Package} Package */

/**
 * @param {string} folder
 * @param {string} target
 */
function addOwnBinaries(folder, target) {
  const built = join(folder, 'build', 'Release');
  for (const name of existsSync(built) ? readdirSync(built).filter((file) => file.endsWith('.node')) : []) {
    const prebuilt = join(target, 'prebuilds', `${process.platform}-${process.arch}`, name);
    cpSync(join(built, name), prebuilt);
    if (process.platform !== 'win32') {
      execFileSync('strip', [process.platform === 'darwin' ? '-x' : '--strip-unneeded', prebuilt]);
    }
  }
}

/**
 * Names the maps that bundle.mjs has left unnamed.
 *
 * @param {string} dist
 */
function nameSourceMaps(dist) {
  for (const name of existsSync(dist) ? readdirSync(dist, { recursive: true, encoding: 'utf8' }) : []) {
    const code = join(dist, name.slice(0, -'.map'.length));
    if (!name.endsWith('.js.map') || /^\/\/# sourceMappingURL=/m.test(readFileSync(code, 'utf8'))) continue;
    appendFileSync(code, `\n//# sourceMappingURL=${basename(name)}\n`);
  }
}

/**
 * Gives a package its manifest and its licence.
 *
 * @param {object} manifest
 * @param {string} target
 */
export function finish(manifest, target) {
  cpSync(join(root, 'LICENSE'), join(target, 'LICENSE'));
  writeFileSync(join(target, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
}

/**
 * Copies a package's `files`, with a manifest that has nothing of the workspace.
 *
 * @param {Package} library
 * @param {string} target
 * @param {Package[]} [platformPackages] - Those that hold its binaries. Without them it holds this machine's itself.
 */
export function layOut({ folder, manifest }, target, platformPackages) {
  mkdirSync(target, { recursive: true });
  const filter = (/** @type {string} */ path) => belongs(folder, path);
  for (const name of [...manifest.files, 'README.md'].filter((name) => existsSync(join(folder, name)))) {
    cpSync(join(folder, name), join(target, name), { recursive: true, filter });
  }
  nameSourceMaps(join(target, 'dist'));
  const { scripts, devDependencies, nx, ...published } = manifest;
  // pnpm asks the registry for a dependency even when the project has its tarball, unless it is a peer too.
  const ours = Object.entries(manifest.dependencies ?? {}).filter(([name]) => name.startsWith('@allranks/'));
  if (ours.length > 0)
    published.peerDependencies = { ...Object.fromEntries(ours), ...manifest.peerDependencies };
  const optional = Object.fromEntries(
    (platformPackages ?? []).map((each) => [each.manifest.name, each.manifest.version]),
  );
  const { tsx, ...dependencies } = manifest.dependencies ?? {};
  if (tsx) {
    published.dependencies = dependencies;
    Object.assign(optional, esbuildBinaries());
    // The umbrella has it in its copy of the command.
    if (folder !== root) addTsx(target);
  }
  if (Object.keys(optional).length > 0) published.optionalDependencies = optional;
  if (manifest.binary && !platformPackages) addOwnBinaries(folder, target);
  finish(published, target);
}

/**
 * Puts the umbrella's libraries where its code finds them and no package manager looks. As dependencies, even
 * bundled ones, they would be asked of a registry while npm prepares an install from git.
 *
 * @param {string} target
 * @param {(library: Package) => Package[] | undefined} [platformPackagesOf]
 */
export function addCarried(target, platformPackagesOf) {
  for (const library of carried) {
    const { name, dependencies, peerDependencies } = library.manifest;
    const offered = { ...umbrella.manifest.dependencies, ...umbrella.manifest.peerDependencies };
    for (const [needed, range] of Object.entries({ ...dependencies, ...peerDependencies })) {
      if (!needed.startsWith('@allranks/') && offered[needed] !== range) {
        throw new Error(`${name} needs ${needed}@${range}, so the root's package.json must name that too.`);
      }
    }
    layOut(library, join(target, 'umbrella', 'dist', 'node_modules', name), platformPackagesOf?.(library));
  }
}
