// Builds the binaries of all platforms, or of those named, and writes the tarballs of a release to dist/release.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './packages.mjs';
import { crossBuild } from './prebuild/cross-build.mjs';
import { PLATFORMS } from './prebuild/platforms.mjs';

const known = Object.keys(PLATFORMS);
const named = process.argv.slice(2);
const unknown = named.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no platform '${unknown}'. There are: ${known.join(', ')}.`);
  process.exit(2);
}

const binaries = join(root, 'dist', 'prebuilds');
// A release must hold no binary of older sources.
rmSync(binaries, { recursive: true, force: true });
for (const platform of named.length > 0 ? named : known) crossBuild(platform, binaries);
const pack = [join(root, 'tools', 'pack.mjs'), join(root, 'dist', 'release'), '--binaries', binaries];
execFileSync(process.execPath, pack, { stdio: 'inherit' });
