// @ts-check
// What `npm test` runs on macOS and Windows. The other files need Linux's transports, signals or /proc.
import { relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const ALL = ['*'];

/** @type {Record<string, string[]>} */
const PORTABLE = {
  'packages/backend-gloo': ALL,
  'packages/cli': ['pattern'],
  'packages/collectives': ALL,
  'packages/conformance': ALL,
  'packages/core': ALL,
  'packages/engine': ['arithmetic', 'crowding'],
  'packages/store': ['every-store', 'hash-store', 'prefix-store'],
  'packages/transport-net': ALL,
  'packages/transport-uv': ALL,
  tests: [
    'collectives/suite',
    'local/groups',
    'observe/format',
    'recovery/agreement',
    'training/examples',
    'training/sampler',
  ],
  // `npm run test:release` starts from the root.
  '': ['*.platform'],
};

/** The patterns for the project in the current folder. */
export function portableFiles() {
  const project = relative(fileURLToPath(new URL('../..', import.meta.url)), '.').replaceAll(sep, '/');
  const names = PORTABLE[project] ?? [];
  if (project && names !== ALL) console.warn(`Skipped: the suites of ${project} that need Linux.`);
  return names.map((name) => `**/${name}.test.ts`);
}
