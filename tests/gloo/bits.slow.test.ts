import { beforeAll, describe, test } from 'vitest';
import { lacksTorch } from '../harness/prerequisites.js';
import { againstTorchAlone, allCases } from './bits.js';

describe.skipIf(lacksTorch()).each([
  [2, ['NT', 'TN']],
  [3, ['NTT', 'TNT', 'TTN']],
  [5, ['NTTTT', 'TNNTN']],
])('every call, type and op on %i ranks', (size, layouts) => {
  let compare: Awaited<ReturnType<typeof againstTorchAlone>>;
  beforeAll(async () => {
    compare = await againstTorchAlone(size, allCases(size));
  });

  test.each(layouts)('gives the bits of torch alone, with the ranks %s', (layout) => compare(layout));

  if (size === 3) test('also with no binary', () => compare('NTN', { execArgv: ['--no-addons'] }));
});
