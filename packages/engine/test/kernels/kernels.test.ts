import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';

const source = fileURLToPath(new URL('.', import.meta.url));
const build = join(source, 'build');

async function run(command, ...args) {
  const { stdout } = await promisify(execFile)(command, args).catch((error) => {
    throw new Error(`${command} failed:\n${error.stdout}${error.stderr}`);
  });
  return stdout;
}

function setsOfThisProcessor() {
  if (process.arch === 'arm64') return ['neon', 'baseline'];
  if (process.arch !== 'x64') return ['baseline'];
  const flags = /^flags.*/m.exec(readFileSync('/proc/cpuinfo', 'latin1'))[0].split(' ');
  const needs = {
    avx512: ['avx512f', 'avx512bw', 'avx512dq', 'avx512vl'],
    avx2: ['avx2', 'f16c'],
    baseline: [],
  };
  return Object.keys(needs).filter((set) => needs[set].every((flag) => flags.includes(flag)));
}

describe.runIf(process.platform === 'linux')('reduction kernels', () => {
  beforeAll(async () => {
    await run('cmake', '-S', source, '-B', build);
    await run('cmake', '--build', build, '--parallel', '2');
  }, 300_000);

  test('every set that the processor has gives the bits of the scalar reference', async () => {
    const lines = (await run(join(build, 'compare'))).trim().split('\n');
    expect(lines.map((line) => /^(\w+): [1-9]\d* cases agree$/.exec(line)?.[1])).toEqual(
      setsOfThisProcessor(),
    );
  });

  test.runIf(process.arch === 'x64')('code for a wider set is reachable only through its table', async () => {
    const files = readdirSync(build, { recursive: true });
    for (const [object, table] of [
      ['avx2.cc.o', 'allranks::kAvx2Kernels'],
      ['avx512.cc.o', 'allranks::kAvx512Kernels'],
    ]) {
      const path = join(
        build,
        files.find((file) => file.endsWith(object)),
      );
      const symbols = await run('nm', '--demangle', '--defined-only', '--extern-only', path);
      expect(symbols.match(/(?<=^\w+ \w ).*/gm)).toEqual([table]);
    }
  });
});
