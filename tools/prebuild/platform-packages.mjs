// @ts-check
// The packages that each hold one library's binaries for one platform.
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { finish } from '../pack-layout.mjs';
import { PLATFORMS } from './platforms.mjs';

/** @typedef {import('../packages.mjs').Package} Package */

/**
 * @param {Package} library
 * @param {string} binaries - Holds `<platform>/<package's folder>/*.node`.
 * @returns {Package[]}
 */
export function platformPackagesOf({ folder, manifest }, binaries) {
  return Object.entries(PLATFORMS).flatMap(([platform, { manifest: limits }]) => {
    const built = join(binaries, platform, basename(folder));
    if (!existsSync(built)) return [];
    const own = {
      name: `${manifest.name}-${platform}`,
      version: manifest.version,
      description: `The binary of ${manifest.name} for ${platform}`,
      license: manifest.license,
      files: readdirSync(built),
      // Yarn would otherwise leave it in an archive, from which no addon loads.
      preferUnplugged: true,
      ...limits,
    };
    return [{ folder: built, manifest: own }];
  });
}

/**
 * @param {Package} platformPackage
 * @param {string} target
 */
export function layOutBinaries({ folder, manifest }, target) {
  cpSync(folder, target, { recursive: true });
  const text = 'A package manager installs this by itself, on the platform that it is for.';
  writeFileSync(join(target, 'README.md'), `# ${manifest.name}\n\n${text}\n`);
  finish(manifest, target);
}
