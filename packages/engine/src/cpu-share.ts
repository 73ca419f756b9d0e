import { readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

/** A control group's limit on the processor time of all its processes together. */
export interface Quota {
  /** The same for all processes on the machine, wherever they have the group mounted. */
  readonly group: string;
  readonly cores: number;
}

/** What a process may use of its machine's processors. */
export interface CpuShare {
  /** The cores that it may run on, as Linux lists them: `0-3,8`. */
  readonly cores: string;
  /** Those of its control group and of that group's ancestors. */
  readonly quotas: readonly Quota[];
}

/** Gives nothing for a file that this system does not have. */
export function readSystemFile(path: string): string {
  try {
    return readFileSync(path, 'latin1').trim();
  } catch {
    return '';
  }
}

const MOST_CORES = 65_536;

/** The numbers in a list such as `0-3,8`. */
export function coresIn(list: string): number[] {
  const cores: number[] = [];
  for (const [, first, last = first] of list.matchAll(/(\d+)(?:-(\d+))?/g)) {
    for (let core = Number(first); core <= Number(last) && core < MOST_CORES; core++) cores.push(core);
  }
  return cores;
}

function listOf(cores: readonly number[]): string {
  const ends = cores.map((core, at) => {
    if (cores[at - 1] !== core - 1) return `,${core}`;
    return cores[at + 1] === core + 1 ? '' : `-${core}`;
  });
  return ends.join('').slice(1);
}

function allowedCores(root: string): string {
  const allowed = /^Cpus_allowed_list:\s*(\S+)/m.exec(readSystemFile(`${root}/proc/self/status`))?.[1];
  if (!allowed) return `0-${availableParallelism() - 1}`;
  // The list also has the cores that could be plugged in later.
  const online = new Set(coresIn(readSystemFile(`${root}/sys/devices/system/cpu/online`) || allowed));
  return listOf(coresIn(allowed).filter((core) => online.has(core))) || allowed;
}

/** In each version of control groups: how to find this process's group, its mounts, and its quota and period. */
const VERSIONS = [
  {
    member: /^\d+:(?:[^:]*,)?cpu(?:,[^:]*)?:(.*)$/m,
    mount: / - cgroup \S+ (?:\S*,)?cpu(?:,|$)/,
    files: ['cpu.cfs_quota_us', 'cpu.cfs_period_us'],
  },
  { member: /^0::(.*)$/m, mount: / - cgroup2 /, files: ['cpu.max'] },
];

const unescaped = (field: string) =>
  field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8)));

/** The folders of a group and of its ancestors, as far up as a line of `mountinfo` shows them. */
function foldersOf(group: string, mount: string): string[] {
  const [top, point] = mount.split(' ').slice(3, 5).map(unescaped);
  const steps = posix.relative(top, group).split('/').filter(Boolean);
  if (steps[0] === '..') return [];
  return [point, ...steps.map((_, depth) => posix.join(point, ...steps.slice(0, depth + 1)))];
}

function quotaIn(folder: string, files: readonly string[]): Quota[] {
  const [quota, period] = files.flatMap((file) => readSystemFile(`${folder}/${file}`).split(' ')).map(Number);
  const cores = quota / period;
  const found = cores > 0 && statSync(folder, { throwIfNoEntry: false });
  return found ? [{ group: `${found.dev}:${found.ino}`, cores }] : [];
}

/** This process's share. `root` is the folder that holds `proc` and `sys`. */
export function cpuShare(root = ''): CpuShare {
  const memberships = readSystemFile(`${root}/proc/self/cgroup`);
  const mounts = readSystemFile(`${root}/proc/self/mountinfo`).split('\n');
  const quotas = VERSIONS.flatMap(({ member, mount, files }) => {
    const group = member.exec(memberships)?.[1];
    if (group === undefined) return [];
    const folders = mounts.filter((line) => mount.test(line)).flatMap((line) => foldersOf(group, line));
    return folders.flatMap((folder) => quotaIn(root + folder, files));
  });
  return {
    cores: allowedCores(root),
    quotas: [...new Map(quotas.map((each) => [each.group, each])).values()],
  };
}
