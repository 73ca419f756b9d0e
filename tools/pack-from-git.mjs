// The root's `prepare` script. When npm installs the repository from git, it builds the umbrella in npm's
// temporary clone, which npm then packs. It builds only what the umbrella carries, and needs neither pnpm nor nx.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { addCarried } from './pack-layout.mjs';
import { carried, root } from './packages.mjs';

// Every install in a checkout runs `prepare` too, and so does the one with which npm fetches the clone's
// devDependencies. Only the run that comes before packing was started from outside.
const startedInside = (realpathSync(process.env.INIT_CWD ?? root) + sep).startsWith(root);
const isCheckout = existsSync(join(root, 'node_modules', '.pnpm'));

/**
 * @param {string} cwd
 * @param {...string} args
 */
async function node(cwd, ...args) {
  const [status] = await once(spawn(process.execPath, args, { cwd, stdio: 'inherit' }), 'exit');
  if (status !== 0) throw new Error(`${args.join(' ')} failed in ${cwd}`);
}

if (!startedInside && !isCheckout) {
  mkdirSync(join(root, 'node_modules', '@allranks'), { recursive: true });
  for (const { folder, manifest } of carried) {
    const link = join(root, 'node_modules', manifest.name);
    if (!existsSync(link)) symlinkSync(folder, link, 'junction');
  }

  const ordered = new Set();
  /** @param {import('./packages.mjs').Package} library */
  const visit = (library) => {
    const needs = library.manifest.dependencies ?? {};
    carried.filter(({ manifest }) => manifest.name in needs).forEach(visit);
    ordered.add(library.folder);
  };
  carried.forEach(visit);

  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  await Promise.all([
    node(root, tsc, '--build', '--noCheck', ...ordered, 'umbrella'),
    ...carried
      .filter(({ manifest }) => manifest.binary)
      .map(({ folder }) => node(folder, join(root, 'tools', 'build-native.mjs'))),
  ]);
  for (const { folder, manifest } of carried) {
    if (JSON.stringify(manifest.scripts).includes('bundle.mjs'))
      await node(folder, join(root, 'tools', 'bundle.mjs'));
  }
  rmSync(join(root, 'umbrella', 'dist', '.tsbuildinfo'));
  addCarried(root);
}
