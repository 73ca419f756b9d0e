import { HashStore, PrefixStore } from '@allranks/store';
import { expect, test } from 'vitest';

test('joins prefixes and key with slashes, and keeps views apart', async () => {
  const inner = new HashStore();
  await new PrefixStore('b', new PrefixStore('a', inner)).set('k', 'v');
  expect(String(await inner.get('a/b/k'))).toBe('v');
  expect(await new PrefixStore('other', inner).check(['b/k'])).toBe(false);
});

test('follows the timeout of the underlying store until it has its own', () => {
  const inner = new HashStore({ timeout: 11 });
  const view = new PrefixStore('p', inner);
  inner.timeout = 22;
  expect(view.timeout).toBe(22);
  view.timeout = 33;
  expect([view.timeout, inner.timeout]).toEqual([33, 22]);
});

test('leaves the underlying store open', async () => {
  const inner = new HashStore();
  await new PrefixStore('p', inner).close();
  expect(await inner.add('n', 5)).toBe(5);
});
