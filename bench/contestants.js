// How each contestant is built and started. `prepare` throws if it cannot run here, and otherwise gives
// its version and a function from a number of ranks to the command that takes the cells.
import { execFileSync } from 'node:child_process';
import { mkdirSync, renameSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transportStatus } from '@allranks/core';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const output = (file, args, cwd) => execFileSync(file, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function launched(ranks, ...args) {
  return [process.execPath, here('../packages/cli/bin/allranks.js'), 'run', '-n', `${ranks}`, ...args];
}

function compile(compiler, name, ...flags) {
  const program = here(`build/${name}`);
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

function makeCertificates(folder) {
  const request = 'req -x509 -nodes -days 1 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1';
  const openssl = (rest) => output('openssl', `${request} ${rest}`.split(' '), folder);
  openssl('-subj /CN=authority -keyout ca.key -out ca.pem');
  openssl('-subj /CN=rank -keyout key.pem -out cert.pem -CA ca.pem -CAkey ca.key');
  return {
    ALLRANKS_TLS_CA: join(folder, 'ca.pem'),
    ALLRANKS_TLS_CERT: join(folder, 'cert.pem'),
    ALLRANKS_TLS_KEY: join(folder, 'key.pem'),
  };
}

const ours = (backend) => ({
  family: 'allranks',
  needs: 'a build (npm run build)',
  async prepare({ scratch }) {
    const { available, reason } = await transportStatus(backend);
    if (!available) throw new Error(reason);
    return {
      version: `allranks ${createRequire(import.meta.url)('@allranks/collectives/package.json').version}`,
      env: backend === 'tls' ? makeCertificates(scratch) : {},
      command: (ranks) => launched(ranks, '--backend', backend, here('peers/allranks.js')),
    };
  },
});

/**
 * Has glibc keep freed memory. The peers allocate scratch in each call, and would otherwise be timed on
 * the page faults of mapping it anew.
 */
const KEEP_FREED_MEMORY = { MALLOC_MMAP_MAX_: '0', MALLOC_TRIM_THRESHOLD_: `${2 ** 32}` };

const openMpi = (btl) => ({
  family: 'mpi',
  needs: 'openmpi-bin and libopenmpi-dev',
  prepare() {
    const version = /\(Open MPI\) (\S+)/.exec(output('mpirun', ['--version']))?.[1];
    if (!version) throw new Error("This mpirun is not Open MPI's.");
    const program = compile('mpicxx', 'mpi', '-DOMPI_SKIP_MPICXX');
    const common = `--mca pml ob1 --mca btl ${btl},self --mca btl_tcp_if_include lo --mca oob_tcp_if_include lo`;
    const fitting = '--bind-to hwthread --map-by core --mca mpi_yield_when_idle 0';
    const crowded = '--bind-to none --mca mpi_yield_when_idle 1';
    return {
      version: `Open MPI ${version}`,
      env: KEEP_FREED_MEMORY,
      command(ranks) {
        const placement = ranks <= availableParallelism() ? fitting : crowded;
        const flags = `--allow-run-as-root --use-hwthread-cpus --host localhost:${ranks} ${common} ${placement}`;
        return ['mpirun', '-n', `${ranks}`, ...flags.split(' '), program];
      },
    };
  },
});

function debianVersion(name) {
  try {
    return output('dpkg-query', ['--show', name]).split('\t')[1];
  } catch {
    return '(version unknown)';
  }
}

/** In the order of a round, which keeps those that are compared close together. */
export const contestants = {
  uv: ours('uv'),
  'mpi-tcp': openMpi('tcp'),
  tcp: ours('tcp'),
  gloo: {
    family: 'gloo',
    needs: 'libgloo-dev',
    allReduceAlgorithms: ['ring', 'bcube', 'plain-ring', 'chunked-ring', 'halving-doubling'],
    prepare() {
      const program = compile(process.env.CXX ?? 'c++', 'gloo', '-lgloo', '-pthread');
      return {
        version: `Gloo ${debianVersion('libgloo-dev')}`,
        env: KEEP_FREED_MEMORY,
        command: (ranks) => launched(ranks, '--no-node', program),
      };
    },
  },
  tls: ours('tls'),
  torch: {
    family: 'torch',
    needs: 'a Python with torch (--python)',
    prepare: ({ python }) => ({
      version: `torch ${output(python, ['-c', 'import importlib.metadata as m; print(m.version("torch"))'])}`,
      env: { ...KEEP_FREED_MEMORY, GLOO_SOCKET_IFNAME: 'lo' },
      command: (ranks) => launched(ranks, '--no-node', python, here('peers/pytorch.py')),
    }),
  },
  shm: ours('shm'),
  'mpi-shm': openMpi('vader'),
};
