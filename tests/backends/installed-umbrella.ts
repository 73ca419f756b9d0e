import { mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { addCarried, layOut } from '../../tools/pack-layout.mjs';
import { root, umbrella } from '../../tools/packages.mjs';

/** Gives a project what the umbrella's tarball installs, with no package manager. Returns the umbrella's folder. */
export function installUmbrella(project: string): string {
  const modules = join(project, 'node_modules');
  mkdirSync(modules, { recursive: true });
  const target = join(modules, 'allranks');
  layOut(umbrella, target);
  addCarried(target);
  symlinkSync(realpathSync(join(root, 'node_modules/commander')), join(modules, 'commander'), 'junction');
  // The copy of tsx needs the binary of its esbuild, which pnpm keeps beside that.
  const esbuild = createRequire(realpathSync(join(root, 'node_modules/tsx/package.json'))).resolve(
    'esbuild/package.json',
  );
  symlinkSync(join(dirname(esbuild), '../@esbuild'), join(modules, '@esbuild'), 'junction');
  return target;
}
