import { defineConfig } from 'vitest/config';
import { portableFiles } from './tests/harness/portable.mjs';

const isLinux = process.platform === 'linux';

// nx sets this, and the programs that tests start would colour their output, or warn if NO_COLOR is set too.
delete process.env.FORCE_COLOR;

// Node parses that file at every start, which adds half to its time. Only package managers get it back.
if (process.env.NODE_EXTRA_CA_CERTS) process.env.ALLRANKS_TEST_REGISTRY_CA = process.env.NODE_EXTRA_CA_CERTS;
delete process.env.NODE_EXTRA_CA_CERTS;

// Shared by every package: `vitest run` in a package's folder finds this file and runs that folder's tests.
export default defineConfig({
  test: {
    include: isLinux ? ['**/*.test.ts'] : portableFiles(),
    passWithNoTests: !isLinux,
    exclude: ['**/node_modules/**', '**/dist/**', '**/build/**'],
    // These limits only end a hang. Tests start many processes, and no test asserts on speed.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
  },
});
