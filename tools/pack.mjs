// @ts-check
// Writes a tarball of every built package to dist/packages, or to the folder given.
//   node tools/pack.mjs [folder] [--binaries <folder that holds <platform>/<package>/*.node>]
// With --binaries, each of those gets a package of its own. Without, a tarball holds this machine's binary.
import { execSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { addCarried, layOut } from './pack-layout.mjs';
import { carried, libraries, root, umbrella } from './packages.mjs';
import { layOutBinaries, platformPackagesOf } from './prebuild/platform-packages.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { binaries: { type: 'string' } },
});
const destination = resolve(positionals[0] ?? join(root, 'dist', 'packages'));
mkdirSync(destination, { recursive: true });
for (const name of readdirSync(destination)) {
  if (/^allranks-.*\.tgz$/.test(name)) rmSync(join(destination, name));
}

/** @param {import('./packages.mjs').Package[]} owners */
function binariesOf(...owners) {
  const { binaries } = values;
  return binaries === undefined ? undefined : owners.flatMap((owner) => platformPackagesOf(owner, binaries));
}

const stage = mkdtempSync(join(destination, 'stage-'));
try {
  /** @type {string[]} */
  const folders = [];
  const next = () => join(stage, String(folders.push(`./${folders.length + 1}`)));
  const first = next();
  layOut(umbrella, first, binariesOf(...carried));
  addCarried(first, binariesOf);
  for (const library of libraries) layOut(library, next(), binariesOf(library));
  for (const binaries of binariesOf(...libraries) ?? []) layOutBinaries(binaries, next());
  // Through a shell, because on Windows npm is a batch file.
  execSync(`npm pack --loglevel=warn --prefix . ${folders.join(' ')}`, { cwd: stage, stdio: 'inherit' });
  for (const name of readdirSync(stage).filter((file) => file.endsWith('.tgz'))) {
    renameSync(join(stage, name), join(destination, name));
  }
} finally {
  rmSync(stage, { recursive: true });
}
