import { readVariable } from '@allranks/core';
import { ancestorsWith, isInteractiveShell } from './ancestors.js';

/** The variables in which one kind of launcher gives a process its place. */
export interface Launcher {
  readonly rank: string;
  /** Some have none. */
  readonly size?: string;
  /** The variable that shows whether the job is on one host, and the value that says so if not the size. */
  readonly oneHost?: readonly [name: string, value?: string];
  /** Variables that are the same on all ranks of one job, and differ between jobs. */
  readonly job: readonly string[];
  /** Whether this process is one of its ranks. */
  isPresent(): boolean;
}

const has = (name: string) => readVariable(name) !== undefined;

/** Those of the variables that are set. */
export function valuesOf(...names: (string | undefined)[]): Record<string, string> {
  const set = names.filter((name): name is string => name !== undefined && has(name));
  return Object.fromEntries(set.map((name) => [name, readVariable(name)!]));
}

/** `srun --pty bash` gives the shell the place of rank 0, but what is typed there runs once. */
function isTypedIntoSlurmShell(): boolean {
  if (!has('SLURM_PTY_PORT')) return false;
  return ancestorsWith(valuesOf('SLURM_JOB_ID', 'SLURM_STEP_ID', 'SLURM_PROCID')).some(isInteractiveShell);
}

/** torchrun, allranks run, and whoever sets the variables by hand. */
export const TORCH: Launcher = {
  rank: 'RANK',
  size: 'WORLD_SIZE',
  oneHost: ['LOCAL_WORLD_SIZE'],
  job: [],
  isPresent: () => has('RANK') || has('WORLD_SIZE'),
};

const MPICH = { oneHost: ['MPI_LOCALNRANKS'], job: ['PMI_KVSNAME', 'PMI_JOBID', 'PMI_PORT'] } as const;

/** MPICH's hydra with `-pmi-port`, which tells the size to whoever asks at `PMI_PORT`. */
export const PMI_PORT: Launcher = {
  ...MPICH,
  rank: 'PMI_ID',
  isPresent: () => has('PMI_ID') && has('PMI_PORT') && !has('PMI_SIZE') && !has('OMPI_COMM_WORLD_SIZE'),
};

/** In the order in which they are usually nested, the innermost first. */
const LAUNCHERS: readonly Launcher[] = [
  TORCH,
  {
    rank: 'OMPI_COMM_WORLD_RANK',
    size: 'OMPI_COMM_WORLD_SIZE',
    oneHost: ['OMPI_COMM_WORLD_LOCAL_SIZE'],
    job: ['PMIX_NAMESPACE', 'PMIX_SERVER_TMPDIR', 'OMPI_MCA_ess_base_jobid', 'OMPI_MCA_orte_hnp_uri'],
    isPresent: () => has('OMPI_COMM_WORLD_SIZE'),
  },
  // MPICH and Intel MPI
  { ...MPICH, rank: 'PMI_RANK', size: 'PMI_SIZE', isPresent: () => has('PMI_SIZE') },
  PMI_PORT,
  // PRRTE. Open MPI and Slurm set PMIX_RANK too, beside variables that say more.
  {
    rank: 'PMIX_RANK',
    job: ['PMIX_NAMESPACE', 'PMIX_SERVER_TMPDIR'],
    isPresent: () =>
      has('PMIX_RANK') &&
      !['OMPI_COMM_WORLD_SIZE', 'PMI_SIZE'].some(has) &&
      (has('PRTE_LAUNCHED') || !has('SLURM_STEP_NUM_TASKS')),
  },
  // A batch script has SLURM_PROCID and SLURM_NTASKS too, though it runs once. Only srun sets the step's.
  {
    rank: 'SLURM_PROCID',
    size: 'SLURM_STEP_NUM_TASKS',
    oneHost: ['SLURM_STEP_NUM_NODES', '1'],
    job: ['SLURM_CLUSTER_NAME', 'SLURM_JOB_ID', 'SLURM_STEP_ID'],
    isPresent: () => has('SLURM_STEP_NUM_TASKS') && !isTypedIntoSlurmShell(),
  },
];

/** Signs of a launcher that count only where none of the above but RANK and WORLD_SIZE is present. */
const LAST_RESORTS: readonly Launcher[] = ['OMPI_COMM_WORLD_RANK', 'PMI_RANK', 'PMI_ID'].map((rank) => ({
  ...MPICH,
  rank,
  isPresent: () => has(rank) && !has('SLURM_STEP_NUM_TASKS'),
}));

/** The launchers whose variables this process has. One inside another leaves those of the outer in place. */
export function presentLaunchers(): Launcher[] {
  const present = LAUNCHERS.filter((launcher) => launcher.isPresent());
  if (present.some((launcher) => launcher !== TORCH)) return present;
  return [...present, ...LAST_RESORTS.filter((launcher) => launcher.isPresent())];
}

/** Whether this process was started by `torchrun` or `allranks run`, which may restart it. */
export function isElasticLaunched(): boolean {
  return has('TORCHELASTIC_RUN_ID');
}
