import { describe } from 'vitest';
import { testBinaries } from './binaries.js';
import { canRun, installedFor } from './platforms.js';
import { testLauncher } from './windows-launcher.js';

describe.runIf(canRun('win32-x64'))('on Windows', () => {
  const project = installedFor('win32-x64');
  describe('the binaries', () => testBinaries(project));
  describe('the launcher', () => testLauncher(project));
});
