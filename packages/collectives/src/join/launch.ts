import { readSecret, readSwitch, readVariable } from '@allranks/core';
import { ancestorsWith } from './ancestors.js';
import {
  isElasticLaunched,
  type Launcher,
  PMI_PORT,
  presentLaunchers,
  TORCH,
  valuesOf,
} from './launchers.js';

/** A place in a world, as far as it is known. */
export interface Position {
  readonly rank?: number;
  readonly worldSize?: number;
}

/** What a launcher has said through the environment. */
export interface Launch extends Position {
  /** The variables that the position comes from, with their values, for messages. */
  readonly source?: string;
  /** What the user should hear of variables that were passed over. */
  readonly remark?: string;
  /** Where to ask for the world size. */
  readonly pmiAddress?: string;
  /** Whether all ranks are known to be on this host. */
  readonly oneHost: boolean;
  /** Tells this job from others on the host, where the launcher gives no address to meet at. */
  readonly jobId?: string;
  readonly masterAddr?: string;
  readonly masterPort?: number;
  /** The secret of the store that the launcher hosts at the master's address, if it hosts one. */
  readonly agentStore?: { readonly secret: string };
  /** Tells the workers of one start by `allranks run` or torchrun from those of another. */
  readonly attempt?: string;
}

/** Reads a whole number that a user wrote as text. */
export function wholeNumber(name: string, text: string | undefined | null): number | undefined {
  if (text == null) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new RangeError(`init: ${name} must be a whole number, but is '${text}'`);
}

const numberIn = (name?: string) => (name ? wholeNumber(name, readVariable(name)) : undefined);

const listValues = (...names: (string | undefined)[]) =>
  Object.entries(valuesOf(...names))
    .map((entry) => entry.join('='))
    .join(' ');

const sourceOf = ({ rank, size }: Launcher) => listValues(rank, size);

/** Positive if `a` is known to have been set outside `b`, negative if inside, and 0 if that cannot be seen. */
function nesting(a: Launcher, b: Launcher): number {
  const depth = ({ rank, size, job }: Launcher, ...more: string[]) =>
    ancestorsWith(valuesOf(rank, size, ...job, ...more)).length;
  return (a === TORCH ? depth(a, 'TORCHELASTIC_RUN_ID') : depth(a)) - depth(b);
}

/** Whether a launcher counts in place of one that usually would, whose variables are then only left over. */
function overrides(other: Launcher, usual: Launcher, given: Position): boolean {
  const [rank, size] = [numberIn(usual.rank), numberIn(usual.size)];
  const [otherRank, otherSize] = [numberIn(other.rank), numberIn(other.size)];
  if (usual === TORCH && ((rank ?? given.rank) === undefined || (size ?? given.worldSize) === undefined)) {
    return otherSize !== 1 || otherRank === rank;
  }
  // A launcher of one process only places it, and a wrapper may have copied a launcher's variables.
  if (otherSize === 1 || (otherRank === rank && otherSize === size)) return false;
  const order = nesting(usual, other);
  return order === 0 ? usual === TORCH && size === 1 && !isElasticLaunched() : order > 0;
}

/** No process is alone beside others of its launcher, and no RANK or WORLD_SIZE is passed over, without a word. */
function remarkOn(chosen: Launcher, present: readonly Launcher[], worldSize?: number): string | undefined {
  if (chosen !== TORCH && present.includes(TORCH) && numberIn(chosen.rank) === 0) {
    const differs = (numberIn(TORCH.size) ?? worldSize) !== worldSize || readVariable(TORCH.rank);
    if (differs) return `going by ${sourceOf(chosen)}, and taking ${sourceOf(TORCH)} to be left over`;
  }
  const larger = present.find((each) => each !== chosen && each !== TORCH && numberIn(each.size) !== 1);
  if (worldSize !== 1) return undefined;
  const alone = (other: string) => `this is a world of one by ${sourceOf(chosen)}, in spite of ${other}`;
  if (larger) return isElasticLaunched() && nesting(chosen, larger) < 0 ? undefined : alone(sourceOf(larger));
  const hasNodes = Number.parseInt(readVariable('PET_NNODES') ?? '', 10) > 1;
  return hasNodes && !isElasticLaunched() ? alone(listValues('PET_NNODES')) : undefined;
}

function jobIdOf({ job }: Launcher): string {
  const values = job.map(readVariable);
  // MPICH names the job only through PMI, but one proxy starts all its ranks on a host.
  return values.some(Boolean) ? values.join('/') : `parent ${process.ppid}`;
}

function readLaunchers(present: readonly Launcher[], given: Position): Launch {
  const chosen = present.reduce((usual, other) => (overrides(other, usual, given) ? other : usual));
  // A launcher that gives no size can be told it in WORLD_SIZE.
  const size = chosen.size ?? (readVariable(TORCH.rank) || chosen === PMI_PORT ? undefined : TORCH.size);
  const worldSize = numberIn(size) ?? (chosen.size ? undefined : given.worldSize);
  const fitting = present.filter((each) => (numberIn(each.size) ?? worldSize) === worldSize);
  const local = fitting.filter(
    ({ oneHost }) => oneHost && readVariable(oneHost[0]) === (oneHost[1] ?? `${worldSize}`),
  );
  // Where the launcher does not say on how many hosts the ranks are, one is worth a try.
  const owner = local.find(({ job }) => job.length > 0) ?? fitting.find(({ oneHost }) => !oneHost);
  return {
    rank: numberIn(chosen.rank),
    worldSize,
    source: listValues(chosen.rank, size),
    remark: remarkOn(chosen, present, worldSize),
    pmiAddress: chosen === PMI_PORT && worldSize === undefined ? readVariable('PMI_PORT') : undefined,
    oneHost: local.length > 0,
    jobId: owner && jobIdOf(owner),
  };
}

/** Kubeflow's variables are meant for a launcher. A node that has one process can do without. */
function readNodeVariables(given: Position): Launch {
  const source = listValues('PET_NNODES', 'PET_NPROC_PER_NODE', 'PET_NODE_RANK');
  const [least, most = least] = (readVariable('PET_NNODES') ?? '1').split(':');
  const several = Number(readVariable('PET_NPROC_PER_NODE')) > 1;
  if ((most === '1' && !several) || given.worldSize !== undefined) return { oneHost: false };
  if (several || least !== most || (given.rank ?? readVariable('PET_NODE_RANK')) === undefined) {
    throw new TypeError(
      `init: ${source} ask for a launcher, but none has set RANK and WORLD_SIZE. Start the script with ` +
        '`allranks run`, which reads them, or give worldSize: 1 to run alone',
    );
  }
  return {
    rank: numberIn('PET_NODE_RANK'),
    worldSize: wholeNumber('PET_NNODES', most),
    source,
    oneHost: false,
    masterAddr: readVariable('PET_MASTER_ADDR'),
    masterPort: numberIn('PET_MASTER_PORT'),
  };
}

/** @param given - What is known besides, such as from the options of `init`. */
export function readLaunch(given: Position = {}): Launch {
  const present = presentLaunchers();
  return withMeeting(present.length > 0 ? readLaunchers(present, given) : readNodeVariables(given));
}

/** For a newcomer, whom no launcher can give a position. */
export const readLateLaunch = (): Launch => withMeeting({ oneHost: false });

function withMeeting(launch: Launch): Launch {
  const hostsStore = readVariable('TORCHELASTIC_USE_AGENT_STORE')?.toLowerCase() === 'true';
  // torchrun's store knows no secrets, even where the ranks have one for each other.
  const secret = readSwitch('ALLRANKS_STORE_SECRET') === true ? readSecret() : '';
  return {
    rank: undefined,
    worldSize: undefined,
    ...launch,
    masterAddr: readVariable('MASTER_ADDR') ?? launch.masterAddr,
    masterPort: numberIn('MASTER_PORT') ?? launch.masterPort,
    agentStore: hostsStore ? { secret } : undefined,
    attempt: listValues('TORCHELASTIC_RUN_ID', 'TORCHELASTIC_RESTART_COUNT') || undefined,
  };
}
