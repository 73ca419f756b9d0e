import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { test } from 'vitest';

const source = fileURLToPath(new URL('.', import.meta.url));
const build = join(source, 'build');
const run = promisify(execFile);

// The cases are C++, and drive the link's table without the engine, under ASan and UBSan.
await run('cmake', ['-S', source, '-B', build]);
await run('cmake', ['--build', build]);
const cases = join(build, 'cases');

for (const name of (await run(cases)).stdout.trim().split('\n')) {
  test.skipIf(name.startsWith('as root') && process.geteuid() !== 0)(name, () => run(cases, [name]));
}
