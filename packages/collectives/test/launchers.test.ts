import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { readLaunch } from '../src/join/launch.js';

beforeEach(() => {
  for (const name of Object.keys(process.env)) {
    if (/RANK|WORLD_SIZE|^(MASTER|PET|OMPI|PMIX?|SLURM|TORCHELASTIC)_/.test(name))
      vi.stubEnv(name, undefined);
  }
});
afterEach(() => vi.unstubAllEnvs());

function under(env, given = {}) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, String(value));
  return readLaunch(given);
}

const BATCH = { SLURM_JOB_ID: 77, SLURM_PROCID: 0, SLURM_NTASKS: 4 };
const SRUN = {
  ...BATCH,
  SLURM_PROCID: 2,
  SLURM_STEP_ID: 0,
  SLURM_STEP_NUM_TASKS: 4,
  SLURM_STEP_NUM_NODES: 1,
};
const MPIRUN = {
  OMPI_COMM_WORLD_RANK: 1,
  OMPI_COMM_WORLD_SIZE: 3,
  OMPI_COMM_WORLD_LOCAL_SIZE: 3,
  PMIX_NAMESPACE: 9,
};
const PRRTE = { PMIX_RANK: 1, PMIX_NAMESPACE: 'prterun-a-7@1', PRTE_LAUNCHED: 1 };
const POD = { PET_NNODES: '2:2', PET_NODE_RANK: 1, PET_MASTER_ADDR: 'pod-0', PET_MASTER_PORT: 23_456 };
const ALONE = { RANK: 0, WORLD_SIZE: 1 };
const hasJobId = { jobId: expect.any(String) };

test.each([
  ['a batch script, which runs once', BATCH, { rank: undefined, worldSize: undefined }],
  ['srun', SRUN, { rank: 2, worldSize: 4, oneHost: true, ...hasJobId }],
  ['srun on two nodes', { ...SRUN, SLURM_STEP_NUM_NODES: 2 }, { oneHost: false, jobId: undefined }],
  ['mpirun inside Slurm', { ...SRUN, ...MPIRUN }, { rank: 1, worldSize: 3, ...hasJobId }],
  ['a wrapper around mpirun', { ...MPIRUN, RANK: 1, WORLD_SIZE: 3 }, { rank: 1, worldSize: 3, ...hasJobId }],
  ['MPICH', { PMI_RANK: 1, PMI_SIZE: 2, MPI_LOCALNRANKS: 2 }, { rank: 1, worldSize: 2, ...hasJobId }],
  ['PRRTE, which gives no size', PRRTE, { rank: 1, worldSize: undefined }],
  ['PRRTE, with a size by hand', { ...PRRTE, WORLD_SIZE: 2 }, { rank: 1, worldSize: 2, ...hasJobId }],
  ['PRRTE inside Slurm', { ...SRUN, ...PRRTE }, { rank: 1, worldSize: undefined }],
  ['PRRTE with an inherited world', { ...ALONE, ...PRRTE }, { rank: 1, worldSize: undefined }],
  ['srun with PMIx', { ...SRUN, PMIX_RANK: 2, PMI_RANK: 2 }, { rank: 2, worldSize: 4 }],
  ['hydra with a port', { PMI_ID: 1, PMI_PORT: 'a:9' }, { rank: 1, worldSize: undefined, pmiAddress: 'a:9' }],
  ['a launcher that gives only PMI_RANK', { PMI_RANK: 3 }, { rank: 3, worldSize: undefined }],
  ['the same, with a size by hand', { PMI_RANK: 3, WORLD_SIZE: 4 }, { rank: 3, worldSize: 4 }],
  ['srun with an inherited world', { ...ALONE, ...SRUN }, { rank: 2, worldSize: 4, ...hasJobId }],
  ['srun with a size and no rank', { WORLD_SIZE: 4, ...SRUN }, { rank: 2, worldSize: 4, ...hasJobId }],
  ['mpirun with a rank and no size', { RANK: 0, ...MPIRUN }, { rank: 1, worldSize: 3 }],
  [
    'srun of one task for each rank',
    { ...SRUN, SLURM_PROCID: 0, SLURM_STEP_NUM_TASKS: 1, RANK: 3, WORLD_SIZE: 4 },
    { rank: 3, worldSize: 4, remark: undefined },
  ],
  [
    'one worker of a launcher, which srun may be inside or outside of',
    { ...SRUN, ...ALONE, TORCHELASTIC_RUN_ID: 'x' },
    { worldSize: 1, remark: expect.stringMatching(/world of one .* SLURM_STEP_NUM_TASKS=4/) },
  ],
  ["Kubeflow's pod", POD, { rank: 1, worldSize: 2, masterAddr: 'pod-0', masterPort: 23_456 }],
  ['a worker in that pod', { ...POD, RANK: 5, WORLD_SIZE: 8 }, { rank: 5, worldSize: 8 }],
  [
    'torchrun, whose store has no secret',
    { ...SRUN, RANK: 5, WORLD_SIZE: 8, TORCHELASTIC_USE_AGENT_STORE: 'True', ALLRANKS_SECRET: 'x' },
    { rank: 5, worldSize: 8, oneHost: false, agentStore: { secret: '' } },
  ],
  [
    'allranks run, whose store has one',
    { TORCHELASTIC_USE_AGENT_STORE: 'True', ALLRANKS_SECRET: 'x', ALLRANKS_STORE_SECRET: 1 },
    { agentStore: { secret: 'x' } },
  ],
])('reads the environment of %s', (_, env, expected) => {
  expect(under(env)).toMatchObject(expected);
});

test('two steps of one Slurm job meet in different places', () => {
  expect(under(SRUN).jobId).not.toBe(under({ ...SRUN, SLURM_STEP_ID: 1 }).jobId);
});

test('a variable that is no number is named', () => {
  expect(() => under({ RANK: '1.5', WORLD_SIZE: 2 })).toThrow("RANK must be a whole number, but is '1.5'");
});

test('a size in the environment still goes with a rank in the options', () => {
  expect(under({ ...MPIRUN, WORLD_SIZE: 6 }, { rank: 5 })).toMatchObject({ worldSize: 6 });
});

test.each([{ PET_NPROC_PER_NODE: 4 }, { PET_NNODES: '1:4' }, { PET_NODE_RANK: '' }])(
  'a pod with %j needs a launcher, unless it is told its size',
  (odd) => {
    expect(() => under({ ...POD, ...odd })).toThrow(/PET_NNODES=.*allranks run/);
    expect(readLaunch({ worldSize: 1 }).worldSize).toBeUndefined();
  },
);

test('a world of one in a pod that is one of several says so', () => {
  expect(under({ ...POD, ...ALONE }).remark).toMatch(/world of one by RANK=0 WORLD_SIZE=1.*PET_NNODES=2:2/);
});
