import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));
const read = (...path) => readFileSync(join(root, ...path), 'utf8');

test('the troubleshooting page and the type have every error code in the sources, and no other', () => {
  const sources = readdirSync(join(root, 'packages')).flatMap((name) =>
    readdirSync(join(root, 'packages', name, 'src'), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts') && file !== 'error-codes.ts')
      .map((file) => read('packages', name, 'src', file)),
  );
  const used = new Set(sources.join('\n').match(/ERR_DIST_[A-Z_]+/g));
  const rows = read('docs', 'troubleshooting.md').match(/(?<=^\| `)ERR_DIST_[A-Z_]+/gm);
  const typed = read('packages', 'core', 'src', 'error-codes.ts').match(/ERR_DIST_[A-Z_]+/g);
  expect(rows.sort()).toEqual([...used].sort());
  expect(typed.sort()).toEqual(rows);
});
