// The MPI contestants: where each is found, and its settings on `shm` and on `tcp`.
import { existsSync } from 'node:fs';
import { availableParallelism, homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { compile, KEEP_FREED_MEMORY, output } from './programs.js';

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'allranks');

/** Each installation's folder in the cache, and a program that only its kind has. */
const OPEN_MPI = { folder: 'openmpi-5.0.11', mark: 'bin/ompi_info' };
const MPICH = { folder: 'mpich-5.0.2', mark: 'bin/mpichversion' };

const isOf = (prefix, { mark }) => existsSync(join(prefix, mark));

/** Whether a folder holds an MPI that can compete. */
export const holdsMpi = (prefix) => isOf(prefix, OPEN_MPI) || isOf(prefix, MPICH);

/** Whether the cache holds both. */
export const hasCachedMpis = () => [OPEN_MPI, MPICH].every((kind) => isOf(join(CACHE, kind.folder), kind));

/** The last of the given prefixes that is of a kind, or else the one in the cache. */
function find(kind, given = []) {
  const prefix = [join(CACHE, kind.folder), ...given].findLast((each) => isOf(each, kind));
  if (!prefix) throw new Error(`It is not in ${join(CACHE, kind.folder)}, and no --mpi names it.`);
  return resolve(prefix);
}

const NO_BINDINGS = ['-DOMPI_SKIP_MPICXX', '-DMPICH_SKIP_MPICXX'];

// conda-forge's own mpicxx would ask for conda-forge's compiler.
const compileAgainst = (prefix) =>
  compile('mpi', [
    ...NO_BINDINGS,
    `-I${prefix}/include`,
    `-L${prefix}/lib`,
    `-Wl,-rpath,${prefix}/lib`,
    '-lmpi',
  ]);

const fits = (ranks) => ranks <= availableParallelism();
const words = (...texts) => texts.flatMap((text) => text.split(' '));

/** `mca` holds Open MPI's parameters. */
function openMpi(mpirun, build, mca, env = {}) {
  const version = /\(Open MPI\) (\S+)/.exec(output(mpirun, ['--version']))?.[1];
  if (!version) throw new Error("This mpirun is not Open MPI's.");
  const program = build();
  const parameters = Object.entries(mca).map(([name, value]) => `--mca ${name} ${value}`);
  return {
    version: `Open MPI ${version}`,
    env: { ...KEEP_FREED_MEMORY, ...env },
    command: (ranks) => [
      mpirun,
      ...words(
        `-n ${ranks} --host localhost:${ranks} --allow-run-as-root --use-hwthread-cpus`,
        fits(ranks) ? '--bind-to hwthread --map-by core' : '--bind-to none',
        `--mca mpi_yield_when_idle ${fits(ranks) ? 0 : 1}`,
        ...parameters,
      ),
      program,
    ],
  };
}

const ob1 = (btl) => ({ pml: 'ob1', btl: `${btl},self`, btl_tcp_if_include: 'lo' });

const UCX = {
  shm: { UCX_TLS: 'sm,self', UCX_NET_DEVICES: 'lo' },
  // With its own segments of 8 KiB, UCX takes up to three times as long.
  tcp: {
    UCX_TLS: 'tcp,self',
    UCX_NET_DEVICES: 'lo',
    UCX_TCP_TX_SEG_SIZE: '1m',
    UCX_TCP_RX_SEG_SIZE: '1m',
  },
};

export const systemOpenMpi = (transport) => ({
  family: 'openmpi-system',
  needs: 'openmpi-bin and libopenmpi-dev',
  prepare: () =>
    openMpi('mpirun', () => compile('mpi', NO_BINDINGS, 'mpicxx'), {
      ...ob1(transport === 'shm' ? 'vader' : 'tcp'),
      oob_tcp_if_include: 'lo',
    }),
});

export const openMpi5 = (transport) => ({
  family: 'openmpi5',
  needs: "conda-forge's openmpi",
  prepare({ mpi }) {
    const prefix = find(OPEN_MPI, mpi);
    return openMpi(
      `${prefix}/bin/mpirun`,
      () => compileAgainst(prefix),
      ob1(transport === 'shm' ? 'sm' : 'tcp'),
    );
  },
});

export const ucc = (transport) => ({
  family: 'openmpi5-ucc',
  needs: "conda-forge's openmpi, ucc and ucx",
  prepare({ mpi }) {
    const prefix = find(OPEN_MPI, mpi);
    const version = /UCC version=(\S+)/.exec(output(`${prefix}/bin/ucc_info`, ['-v']))?.[1];
    // Open MPI turns UCX down on a machine without InfiniBand, unless any transport and device will do.
    const ucx = { pml: 'ucx', pml_ucx_tls: 'any', pml_ucx_devices: 'any', btl: 'self' };
    const mca = { ...ucx, coll_ucc_enable: 1, coll_ucc_priority: 100 };
    const entrant = openMpi(`${prefix}/bin/mpirun`, () => compileAgainst(prefix), mca, UCX[transport]);
    return { ...entrant, version: `UCC ${version}` };
  },
});

const MPICH_SETTINGS = {
  shm: UCX.shm,
  // NOLOCAL treats every rank as remote. libfabric's TCP is faster than UCX's for all but small arrays.
  tcp: { MPIR_CVAR_NOLOCAL: '1', MPIR_CVAR_CH4_NETMOD: 'ofi', FI_PROVIDER: 'tcp', FI_TCP_IFACE: 'lo' },
};

// MPICH otherwise only spins, and each step of a call takes a time slice.
const MPICH_CROWDED =
  '-bind-to none -genv MPIR_CVAR_CH4_PROGRESS_THROTTLE 1 -genv MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT 1';

export const mpich = (transport) => ({
  family: 'mpich',
  needs: "conda-forge's mpich",
  prepare({ mpi }) {
    const prefix = find(MPICH, mpi);
    const program = compileAgainst(prefix);
    return {
      version: `MPICH ${/Version:\s+(\S+)/.exec(output(join(prefix, MPICH.mark), ['--version']))?.[1]}`,
      env: { ...KEEP_FREED_MEMORY, ...MPICH_SETTINGS[transport] },
      command: (ranks) => [
        `${prefix}/bin/mpiexec`,
        ...words(
          `-n ${ranks} -launcher fork -hosts 127.0.0.1 -iface lo`,
          fits(ranks) ? '-bind-to hwthread -map-by core' : MPICH_CROWDED,
        ),
        program,
      ],
    };
  },
});
