// The packages that get published.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const readManifest = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

const describe = (folder) => ({ folder, manifest: readManifest(folder) });

/** Those under packages/. */
export const libraries = readdirSync(join(root, 'packages')).map((name) =>
  describe(join(root, 'packages', name)),
);

export const umbrella = describe(root);

const carriedNames = readManifest(join(root, 'umbrella')).dependencies;

/** The libraries that the umbrella's tarball holds a copy of. */
export const carried = libraries.filter(({ manifest }) => manifest.name in carriedNames);

/** Every specifier that a user can import, with its declarations and their source. */
export const entryPoints = [umbrella, ...libraries].flatMap(({ folder, manifest }) =>
  Object.entries(manifest.exports)
    .filter(([, target]) => target.types)
    .map(([subpath, { types }]) => ({
      specifier: manifest.name + subpath.slice(1),
      folder,
      types: join(folder, types),
      source: join(folder, types.replace('/dist/', '/src/').replace(/\.d\.ts$/, '.ts')),
    })),
);

/** As `npm pack` names it. */
export const tarballName = ({ name, version }) => `${name.replace('@', '').replace('/', '-')}-${version}.tgz`;
