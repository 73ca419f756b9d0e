// @ts-check
// The command runs TypeScript with tsx, and its tarball holds a copy. As a dependency, tsx would bring the install
// script of esbuild, which it does not need, and at which pnpm stops.
import { cpSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { readManifest, root } from './packages.mjs';

/** @type {(name: string, from: string) => string} */
const folderOf = (name, from) =>
  dirname(createRequire(join(from, 'package.json')).resolve(`${name}/package.json`));

const tsx = () => folderOf('tsx', root);
const esbuild = () => folderOf('esbuild', tsx());

/** The optional dependencies that the copy needs. */
export const esbuildBinaries = () => readManifest(esbuild()).optionalDependencies;

/**
 * Puts the copy where a package's code finds it and no package manager looks.
 *
 * @param {string} target
 */
export function addTsx(target) {
  for (const folder of [tsx(), esbuild()]) {
    const { scripts, ...manifest } = readManifest(folder);
    const more = Object.keys(manifest.dependencies ?? {}).filter((name) => name !== 'esbuild');
    if (more.length > 0) throw new Error(`${manifest.name} needs ${more}, which must be copied too.`);
    const copy = join(target, 'dist', 'node_modules', manifest.name);
    const filter = (/** @type {string} */ path) =>
      !/^(node_modules|install\.js)$/.test(relative(folder, path));
    cpSync(folder, copy, { recursive: true, filter });
    writeFileSync(join(copy, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
  }
}
