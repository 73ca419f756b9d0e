import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createDevice } from '@allranks/core';
import '@allranks/transport-ibverbs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacks } from '../../../tests/harness/prerequisites.ts';

const root = fileURLToPath(new URL('..', import.meta.url));

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'allranks-ibverbs-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

function availabilityIn(cwd, env = {}) {
  const script = "console.log(require('./dist/index.js').ibverbsTransport.isAvailable())";
  return execFileSync(process.execPath, ['-e', script], {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
}

test('without the headers the build succeeds, and the transport says what it lacked', () => {
  const copy = temporaryFolder();
  for (const name of ['CMakeLists.txt', 'package.json', 'dist']) {
    cpSync(join(root, name), join(copy, name), { recursive: true });
  }
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
  const noHeaders = `-DCMAKE_FIND_ROOT_PATH=${copy} -DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY`;
  const output = execFileSync('sh', ['-c', `cmake -B build ${noHeaders} 2>&1 && cmake --build build`], {
    cwd: copy,
  });
  expect(String(output)).toContain('Skipping the ibverbs transport');
  expect(availabilityIn(copy)).toContain('built only where libibverbs-dev is installed');
});

describe.skipIf(lacks('libibverbs-dev', existsSync('/usr/include/infiniband/verbs.h')))(
  'with its addon',
  () => {
    test('a libibverbs that cannot be loaded is named with the packages to install', () => {
      const folder = temporaryFolder();
      writeFileSync(join(folder, 'libibverbs.so.1'), '');
      expect(availabilityIn(root, { LD_LIBRARY_PATH: folder })).toMatch(
        /libibverbs cannot be loaded \(.+\): install libibverbs1/,
      );
    });

    const hasDevice = existsSync('/sys/class/infiniband') && readdirSync('/sys/class/infiniband').length > 0;
    test.skipIf(hasDevice)('a host without a device is told how to get one', async () => {
      await expect(createDevice('ibverbs')).rejects.toMatchObject({
        name: 'DistBackendError',
        code: 'ERR_DIST_BACKEND_UNAVAILABLE',
        message: expect.stringMatching(/no RDMA device: load the adapter's driver/),
      });
    });
  },
);
