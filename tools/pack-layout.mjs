// Lays built packages out as they are published.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { carried, root, umbrella } from './packages.mjs';

/** Whether a path is a part of the product. tsc leaves its state in dist/, and the output of deleted sources. */
function belongs(folder, path) {
  const [, home, output] = relative(folder, path).match(/^(umbrella[\\/]|)dist[\\/](.+)$/) ?? [];
  // bundle.mjs makes these, and removes those of earlier builds.
  if (!output || output.startsWith('joined-')) return true;
  const source = statSync(path).isDirectory() ? output : output.replace(/\.(js|d\.ts)(\.map)?$/, '.ts');
  return existsSync(join(folder, home, 'src', source));
}

function addPrebuilds(folder, target) {
  const built = join(folder, 'build', 'Release');
  const addons = existsSync(built) ? readdirSync(built).filter((name) => name.endsWith('.node')) : [];
  if (addons.length === 0) console.warn(`${basename(folder)} was not built here, and gets no binary.`);
  for (const name of addons) {
    const prebuilt = join(target, 'prebuilds', `${process.platform}-${process.arch}`, name);
    cpSync(join(built, name), prebuilt);
    if (process.platform !== 'win32') {
      execFileSync('strip', [process.platform === 'darwin' ? '-x' : '--strip-unneeded', prebuilt]);
    }
  }
}

/** Copies a package's `files`, with its stripped addon and a manifest that has nothing of the workspace. */
export function layOut({ folder, manifest }, target) {
  mkdirSync(target, { recursive: true });
  const filter = (path) => belongs(folder, path);
  for (const name of [...manifest.files, 'README.md'].filter((name) => existsSync(join(folder, name)))) {
    cpSync(join(folder, name), join(target, name), { recursive: true, filter });
  }
  cpSync(join(root, 'LICENSE'), join(target, 'LICENSE'));
  if (manifest.binary) addPrebuilds(folder, target);
  const { scripts, devDependencies, nx, ...published } = manifest;
  writeFileSync(join(target, 'package.json'), `${JSON.stringify(published, null, 2)}\n`);
}

/**
 * Puts the umbrella's libraries where its code finds them and no package manager looks. As dependencies, even
 * bundled ones, they would be asked of a registry while npm prepares an install from git.
 */
export function addCarried(target) {
  for (const library of carried) {
    const { name, dependencies, peerDependencies } = library.manifest;
    const offered = { ...umbrella.manifest.dependencies, ...umbrella.manifest.peerDependencies };
    for (const [needed, range] of Object.entries({ ...dependencies, ...peerDependencies })) {
      if (!needed.startsWith('@allranks/') && offered[needed] !== range) {
        throw new Error(`${name} needs ${needed}@${range}, so the root's package.json must name that too.`);
      }
    }
    layOut(library, join(target, 'umbrella', 'dist', 'node_modules', name));
  }
}
