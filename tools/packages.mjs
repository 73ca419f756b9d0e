// @ts-check
// The packages that get published.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * @typedef {object} Manifest
 * @property {string} name
 * @property {string} version
 * @property {string[]} files
 * @property {Record<string, { types?: string }>} [exports]
 * @property {object} [binary] - Marks a package that may have an addon.
 * @property {Record<string, string>} [dependencies]
 * @property {Record<string, string>} [peerDependencies]
 * @property {Record<string, string>} [optionalDependencies]
 * @property {unknown} [devDependencies]
 * @property {unknown} [scripts]
 * @property {unknown} [nx]
 * @property {string} [license]
 */

/** @typedef {{ folder: string, manifest: Manifest }} Package */

/** @type {(folder: string) => Manifest} */
export const readManifest = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/** @type {(folder: string) => Package} */
const describe = (folder) => ({ folder, manifest: readManifest(folder) });

/** Those under packages/. */
export const libraries = readdirSync(join(root, 'packages')).map((name) =>
  describe(join(root, 'packages', name)),
);

export const umbrella = describe(root);

const carriedNames = readManifest(join(root, 'umbrella')).dependencies ?? {};

/** The libraries that the umbrella's tarball holds a copy of. */
export const carried = libraries.filter(({ manifest }) => manifest.name in carriedNames);

/** Every specifier that a user can import, with its declarations and their source. */
export const entryPoints = [umbrella, ...libraries].flatMap(({ folder, manifest }) =>
  Object.entries(manifest.exports ?? {})
    .flatMap(([subpath, { types }]) => (types ? [[subpath, types]] : []))
    .map(([subpath, types]) => ({
      specifier: manifest.name + subpath.slice(1),
      folder,
      types: join(folder, types),
      source: join(folder, types.replace('/dist/', '/src/').replace(/\.d\.ts$/, '.ts')),
    })),
);

/**
 * As `npm pack` names it.
 *
 * @param {Manifest} manifest
 */
export const tarballName = ({ name, version }) => `${name.replace('@', '').replace('/', '-')}-${version}.tgz`;
