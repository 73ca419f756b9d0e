import { describe } from 'vitest';
import { PLATFORMS } from '../../tools/prebuild/platforms.mjs';
import { testBinaries } from './binaries.js';
import { canRun, installedFor } from './platforms.js';

for (const platform of Object.keys(PLATFORMS).filter((name) => !name.startsWith('win32'))) {
  describe.runIf(canRun(platform))(`the binaries for ${platform}`, () =>
    testBinaries(installedFor(platform)),
  );
}
