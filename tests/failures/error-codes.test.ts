import { expect, test } from 'vitest';
import { readPage } from '../harness/manual.js';
import { readSources } from '../harness/sources.js';

test('the troubleshooting page and the type have every error code in the sources, and no other', () => {
  const sources = readSources();
  const type = sources.find(({ path }) => path === 'core/src/error-codes.ts');
  const used = new Set(
    sources.flatMap((source) => (source === type ? [] : (source.text.match(/ERR_DIST_[A-Z_]+/g) ?? []))),
  );
  const rows = readPage('troubleshooting.md').match(/(?<=^\| `)ERR_DIST_[A-Z_]+/gm);
  const typed = type.text.match(/ERR_DIST_[A-Z_]+/g);
  expect(rows.sort()).toEqual([...used].sort());
  expect(typed.sort()).toEqual(rows);
});
