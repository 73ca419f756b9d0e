/** What a launcher has said through the environment. */
export interface Launch {
  readonly rank?: number;
  readonly worldSize?: number;
  /** Whether all ranks are known to be on this host. */
  readonly oneHost: boolean;
  /** Tells this job from others on the host, where the launcher gives no address to meet at. */
  readonly jobId?: string;
  readonly masterAddr?: string;
  readonly masterPort?: number;
  /** The secret of the store that the launcher hosts at the master's address, if it hosts one. */
  readonly agentStore?: { readonly secret: string };
}

interface Launcher {
  readonly rank: string;
  readonly size: string;
  /** The variable that shows whether the job is on one host, and the value that says so if not the size. */
  readonly oneHost: readonly [name: string, value?: string];
  /** Variables that are the same on all ranks of one job, and differ between jobs. */
  readonly job: readonly string[];
}

/** The innermost first: mpirun inside a Slurm job, or torchrun inside either, sets the outer's variables too. */
const LAUNCHERS: readonly Launcher[] = [
  // torchrun, allranks run, and whoever sets them by hand
  { rank: 'RANK', size: 'WORLD_SIZE', oneHost: ['LOCAL_WORLD_SIZE'], job: [] },
  {
    rank: 'OMPI_COMM_WORLD_RANK',
    size: 'OMPI_COMM_WORLD_SIZE',
    oneHost: ['OMPI_COMM_WORLD_LOCAL_SIZE'],
    job: ['PMIX_NAMESPACE', 'PMIX_SERVER_TMPDIR', 'OMPI_MCA_ess_base_jobid', 'OMPI_MCA_orte_hnp_uri'],
  },
  // MPICH and Intel MPI
  {
    rank: 'PMI_RANK',
    size: 'PMI_SIZE',
    oneHost: ['MPI_LOCALNRANKS'],
    job: ['PMI_KVSNAME', 'PMI_JOBID', 'PMI_PORT'],
  },
  // A batch script has SLURM_PROCID and SLURM_NTASKS too, though it runs once. Only srun sets the step's.
  {
    rank: 'SLURM_PROCID',
    size: 'SLURM_STEP_NUM_TASKS',
    oneHost: ['SLURM_STEP_NUM_NODES', '1'],
    job: ['SLURM_CLUSTER_NAME', 'SLURM_JOB_ID', 'SLURM_STEP_ID'],
  },
];

/** A variable's value. An empty one counts as not set. */
export function variable(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}

/** Reads a whole number that a user wrote as text. */
export function wholeNumber(name: string, text: string | undefined | null): number | undefined {
  if (text == null) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new RangeError(`init: ${name} must be a whole number, but is '${text}'`);
}

const numberIn = (name: string) => wholeNumber(name, variable(name));

function isOnOneHost({ size, oneHost: [name, value = variable(size)] }: Launcher): boolean {
  return variable(name) !== undefined && variable(name) === value;
}

function jobIdOf({ job }: Launcher): string {
  const values = job.map(variable);
  // MPICH names the job only through PMI, but one proxy starts all its ranks on a host.
  return values.some(Boolean) ? values.join('/') : `parent ${process.ppid}`;
}

export function readLaunch(): Launch {
  const present = LAUNCHERS.filter(({ rank, size }) => variable(size) || (rank === 'RANK' && variable(rank)));
  const [inner] = present;
  const worldSize = inner && numberIn(inner.size);
  // A wrapper may have copied a launcher's variables into RANK and WORLD_SIZE.
  const local = present.filter(
    (launcher) => isOnOneHost(launcher) && variable(launcher.size) === `${worldSize}`,
  );
  const owner = local.find(({ job }) => job.length > 0);
  const hostsStore = variable('TORCHELASTIC_USE_AGENT_STORE')?.toLowerCase() === 'true';
  // torchrun's store knows no secrets, even where the ranks have one for each other.
  const secret = variable('ALLRANKS_STORE_SECRET') === '1' ? (process.env.ALLRANKS_SECRET ?? '') : '';
  return {
    rank: inner && numberIn(inner.rank),
    worldSize,
    oneHost: local.length > 0,
    jobId: owner && jobIdOf(owner),
    masterAddr: variable('MASTER_ADDR'),
    masterPort: numberIn('MASTER_PORT'),
    agentStore: hostsStore ? { secret } : undefined,
  };
}

/** Whether this process was started by `torchrun` or `allranks run`, which may restart it. */
export function isElasticLaunched(): boolean {
  return variable('TORCHELASTIC_RUN_ID') !== undefined;
}
