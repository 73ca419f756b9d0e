import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { readLaunch } from '../src/join/launchers.js';

beforeEach(() => {
  for (const name of Object.keys(process.env)) {
    if (/RANK|WORLD_SIZE|^(MASTER|OMPI|PMIX?|SLURM|TORCHELASTIC)_/.test(name)) vi.stubEnv(name, undefined);
  }
});
afterEach(() => vi.unstubAllEnvs());

function under(env) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, String(value));
  return readLaunch();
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
const hasJobId = { jobId: expect.any(String) };

test.each([
  ['a batch script, which runs once', BATCH, { rank: undefined, worldSize: undefined }],
  ['srun', SRUN, { rank: 2, worldSize: 4, oneHost: true, ...hasJobId }],
  ['srun on two nodes', { ...SRUN, SLURM_STEP_NUM_NODES: 2 }, { oneHost: false, jobId: undefined }],
  ['mpirun inside Slurm', { ...SRUN, ...MPIRUN }, { rank: 1, worldSize: 3, ...hasJobId }],
  ['a wrapper around mpirun', { ...MPIRUN, RANK: 1, WORLD_SIZE: 3 }, { rank: 1, worldSize: 3, ...hasJobId }],
  ['MPICH', { PMI_RANK: 1, PMI_SIZE: 2, MPI_LOCALNRANKS: 2 }, { rank: 1, worldSize: 2, ...hasJobId }],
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
