// Runs clang-tidy on all C++ of the repository, or on the files whose paths start with an argument.
// Most of its time goes into the standard headers, so the sources of a folder are checked as one unit.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
process.chdir(root);

const INCLUDES = [
  'packages/engine/fuzz',
  'packages/engine/include',
  'packages/engine/native',
  'packages/engine/test/native',
];
const SYSTEM_INCLUDES = [
  resolve(process.execPath, '../../include/node'),
  'packages/engine/node_modules/node-addon-api',
  `/usr/lib/${process.arch === 'x64' ? 'x86_64' : 'aarch64'}-linux-gnu/openmpi/include`,
];
const FLAGS = [
  '-std=c++20',
  '-Wall',
  '-Wextra',
  '-Wno-missing-field-initializers',
  '-DNAPI_CPP_EXCEPTIONS',
  '-DNAPI_VERSION=9',
  ...INCLUDES.map((folder) => `-I${folder}`),
  ...SYSTEM_INCLUDES.map((folder) => `-isystem${folder}`),
];
const UNIT_FLAGS = {
  fuzz: ['-fno-access-control'],
  'packages/engine/native/kernels/avx2.cc': ['-mavx2', '-mf16c'],
  'packages/engine/native/kernels/avx512.cc': ['-march=skylake-avx512'],
  'packages/engine/test/kernels': ['-Ipackages/engine/native/kernels'],
  'packages/transport-shm/test/link': ['-Ipackages/transport-shm/native'],
  'tests/ibverbs': ['-Ipackages/transport-ibverbs/native'],
};
const FOREIGN_KERNELS = process.arch === 'x64' ? /neon\.cc$/ : /avx\d+\.cc$/;

function unitOf(file) {
  // Each instruction set needs its own flags, and each of these programs has its own `main`.
  if (/kernels\/(avx\d+|neon)\.cc$|^bench\//.test(file)) return file;
  if (file.includes('/fuzz/')) return 'fuzz';
  if (/^(tests\/sanitize|packages\/engine\/test\/native)\//.test(file)) return 'stress';
  return /^packages\/engine\/native(\/binding)?/.exec(file)?.[0] ?? dirname(file);
}

const listing = ['ls-files', '--cached', '--others', '--exclude-standard', '*.cc'];
const prefixes = process.argv.length > 2 ? process.argv.slice(2) : [''];
const units = new Map();
for (const file of execFileSync('git', listing, { encoding: 'utf8' }).split('\n').filter(existsSync)) {
  if (FOREIGN_KERNELS.test(file) || !prefixes.some((prefix) => file.startsWith(prefix))) continue;
  units.set(unitOf(file), [...(units.get(unitOf(file)) ?? []), file]);
}
if (units.size === 0) {
  console.error(`No C++ source starts with ${prefixes.join(' or ')}`);
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), 'allranks-tidy-'));

function check(name, files) {
  const unit = join(folder, `${name.replaceAll('/', '-')}.cc`);
  writeFileSync(unit, files.map((file) => `#include "${resolve(file)}"\n`).join(''));
  const args = ['--quiet', '--config-file=.clang-tidy', unit, '--', ...FLAGS, ...(UNIT_FLAGS[name] ?? [])];
  return new Promise((done) => {
    execFile('clang-tidy', args, { maxBuffer: 2 ** 26 }, (error, findings) => {
      console.log(error ? `FAILED  ${name}\n${findings || error.message}` : `ok      ${name}`);
      if (error) process.exitCode = 1;
      done();
    });
  });
}

const queue = units.entries();
await Promise.all(
  Array.from({ length: availableParallelism() }, async () => {
    for (const [name, files] of queue) await check(name, files);
  }),
);
rmSync(folder, { recursive: true });
