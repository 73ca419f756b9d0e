// @ts-check
// Builds the binaries of all platforms, or of those named, and writes the tarballs of a release to dist/release.
// With --no-pack it stops after the binaries, and so needs no build of the TypeScript.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from './packages.mjs';
import { crossBuild } from './prebuild/cross-build.mjs';
import { PLATFORMS } from './prebuild/platforms.mjs';

const known = Object.keys(PLATFORMS);
const options = /** @type {const} */ ({ 'no-pack': { type: 'boolean' } });
const { values, positionals: named } = parseArgs({ options, allowPositionals: true });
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
if (!values['no-pack']) execFileSync(process.execPath, pack, { stdio: 'inherit' });
