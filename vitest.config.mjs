import { defineConfig } from 'vitest/config';

// Shared by every package: `vitest run` in a package's folder finds this file and runs that folder's tests.
export default defineConfig({
  test: {
    include: ['**/*.test.ts'],
    exclude: ['**/node_modules/**', '**/dist/**', '**/build/**'],
    // These limits only end a hang. Tests start many processes, and no test asserts on speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
