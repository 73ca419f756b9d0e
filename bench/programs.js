// Builds and asks the programs that contestants are made of.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, renameSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The path of a file, given from this folder. */
export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** What a program prints. Throws if it fails. */
export const output = (file, args, cwd) =>
  execFileSync(file, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();

/**
 * Has glibc keep freed memory. The peers allocate scratch in each call, and would otherwise be timed on
 * the page faults of mapping it anew.
 */
export const KEEP_FREED_MEMORY = { MALLOC_MMAP_MAX_: '0', MALLOC_TRIM_THRESHOLD_: `${2 ** 32}` };

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Gives the program of `peers/<name>.cc`, which is built once for each compiler and set of flags. */
export function compile(name, flags = [], compiler = process.env.CXX ?? 'c++') {
  const variant = createHash('sha256').update(`${compiler} ${flags}`).digest('hex').slice(0, 8);
  const program = here(`build/${name}-${variant}`);
  const sources = [`${name}.cc`, 'measure.h', 'workload.h'].map((file) => here(`peers/${file}`));
  if (sources.some((source) => changedAt(source) >= changedAt(program))) {
    mkdirSync(here('build'), { recursive: true });
    const draft = `${program}.${process.pid}`;
    // Gloo's reductions are templates, so these flags are also those of its kernels.
    output(compiler, ['-std=c++20', '-O3', '-march=native', sources[0], '-o', draft, ...flags]);
    renameSync(draft, program);
  }
  return program;
}
