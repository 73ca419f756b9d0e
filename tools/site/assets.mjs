// @ts-check
// Writes the site's script, style sheet and search index, in place of TypeDoc's scripts.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'rolldown';
import { root } from '../packages.mjs';

const source = join(root, 'tools', 'site');
const STYLES = ['colours', 'frame', 'prose', 'reference', 'search'];
const UNUSED = ['main.js', 'search.js', 'navigation.js', 'hierarchy.js', 'icons.js', 'icons.svg'];

/**
 * @param {string} site - Its folder.
 * @param {string} searchIndex
 */
export async function writeAssets(site, searchIndex) {
  const folder = join(site, 'assets');
  for (const name of UNUSED) rmSync(join(folder, name), { force: true });
  writeFileSync(join(folder, 'search-index.js'), searchIndex);
  const styles = STYLES.map((name) => readFileSync(join(source, 'styles', `${name}.css`), 'utf8'));
  writeFileSync(join(folder, 'site.css'), styles.join('\n'));
  // Without a server, a browser loads no modules.
  await build({
    input: join(source, 'browser', 'main.ts'),
    output: { file: join(folder, 'site.js'), format: 'iife' },
  });
}
