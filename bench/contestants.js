// How each contestant is built and started. `prepare` throws if it cannot run here, and otherwise gives
// its version and a function from a number of ranks to the command that takes the cells.
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { transportStatus } from '@allranks/core';
import { mpich, openMpi5, systemOpenMpi, ucc } from './mpi.js';
import { compile, here, KEEP_FREED_MEMORY, output } from './programs.js';

function launched(ranks, ...args) {
  return [process.execPath, here('../packages/cli/bin/allranks.js'), 'run', '-n', `${ranks}`, ...args];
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

const ours = (backend, way = 'plain') => ({
  family: way === 'plain' ? 'allranks' : way,
  takesAlgorithm: true,
  needs: 'a build (npm run build)',
  async prepare({ scratch }) {
    const { available, reason } = await transportStatus(backend);
    if (!available) throw new Error(reason);
    return {
      version: `allranks ${createRequire(import.meta.url)('@allranks/collectives/package.json').version}`,
      env: { BENCH_WAY: way, ...(backend === 'tls' && makeCertificates(scratch)) },
      command: (ranks) => launched(ranks, '--backend', backend, here('peers/allranks.js')),
    };
  },
});

/** With variables for Node, every other rank is ours. */
const torchJob = (family, nodeEnv) => ({
  family,
  needs: 'a Python with torch (--python)',
  prepare: ({ python }) => ({
    version: `torch ${output(python, ['-c', 'import importlib.metadata as m; print(m.version("torch"))'])}`,
    env: {
      ...KEEP_FREED_MEMORY,
      GLOO_SOCKET_IFNAME: 'lo',
      BENCH_CORES: `${availableParallelism()}`,
      ...nodeEnv,
    },
    command(ranks) {
      const odd = Array.from({ length: ranks >> 1 }, (_, index) => 2 * index + 1);
      const ours = nodeEnv
        ? ['--backend', 'gloo', '--rank-script', `${odd}=${here('peers/allranks.js')}`]
        : [];
      return launched(ranks, '--python', python, ...ours, here('peers/pytorch.py'));
    },
  }),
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
  'openmpi-tcp': systemOpenMpi('tcp'),
  'openmpi5-tcp': openMpi5('tcp'),
  'ucc-tcp': ucc('tcp'),
  'mpich-tcp': mpich('tcp'),
  tcp: ours('tcp'),
  gloo: {
    family: 'gloo',
    needs: 'libgloo-dev',
    algorithms: {
      allReduce: ['ring', 'bcube', 'plain-ring', 'chunked-ring', 'halving-doubling'],
      // The others are built for one length.
      varying: ['ring', 'bcube'],
    },
    prepare() {
      const program = compile('gloo', ['-lgloo', '-pthread']);
      return {
        version: `Gloo ${debianVersion('libgloo-dev')}`,
        env: KEEP_FREED_MEMORY,
        command: (ranks) => launched(ranks, '--no-node', program),
      };
    },
  },
  tls: ours('tls'),
  torch: torchJob('torch'),
  mixed: torchJob('mixed', {}),
  'mixed-js': torchJob('mixed', { NODE_OPTIONS: '--no-addons' }),
  'openmpi-shm': systemOpenMpi('shm'),
  'openmpi5-shm': openMpi5('shm'),
  'ucc-shm': ucc('shm'),
  shm: ours('shm'),
  'mpich-shm': mpich('shm'),
  prepared: ours('shm', 'prepared'),
  floor: {
    family: 'floor',
    needs: 'a C++ compiler and two cores',
    prepare() {
      if (availableParallelism() < 2) throw new Error('There is one core.');
      const program = compile('floor');
      return { command: () => [program] };
    },
  },
};
