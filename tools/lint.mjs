// Lints the current folder and checks its format: TypeScript with Biome, C++ with clang-format.
// With --write it repairs what it can.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const write = process.argv.includes('--write');
const biome = fileURLToPath(new URL('../node_modules/.bin/biome', import.meta.url));
const listing = ['ls-files', '--cached', '--others', '--exclude-standard', '*.cc', '*.h', '*.c'];
const cxx = execFileSync('git', listing, { encoding: 'utf8' }).split('\n').filter(existsSync);

function run(command, args) {
  const { status, error } = spawnSync(command, args, { stdio: 'inherit' });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exitCode = 1;
}

run(biome, ['check', '--error-on-warnings', ...(write ? ['--write'] : []), '.']);
if (cxx.length > 0) run('clang-format', [...(write ? ['-i'] : ['--dry-run', '--Werror']), ...cxx]);
