// Importing it lets the registry find the transports that are installed beside it.
import '@allranks/collectives';
import { createDevice, findBackend, listTransports, readVariable, transportStatus } from '@allranks/core';
import { spawn } from '../spawn/spawn.js';
import { describeBinaries } from './binaries.js';
import { addressTowards, describeHost } from './host.js';

const FORMAT_VERSION = 1;
const OUR_TRANSPORTS = ['shm', 'tcp', 'tls', 'uv', 'ibverbs', 'net'];
const SELF_TEST_MS = 20_000;

/** What was found out about a transport. */
export interface TransportReport {
  readonly name: string;
  /** `unavailable`: not installed, or not for this host. `unconfigured`: it refused to make a device. */
  readonly state: 'works' | 'fails' | 'unconfigured' | 'unavailable';
  /** Why it does not work. */
  readonly reason?: string;
  /** What it would tell its peers in a job on several hosts. The port differs from run to run. */
  readonly address?: string;
}

export type Report = Awaited<ReturnType<typeof examine>>;

async function advertisedAddress(name: string, localAddress: string | undefined) {
  const device = await createDevice(name, { reach: 'network', localAddress });
  try {
    const context = device.createContext(0, 2);
    return (context.address?.() ?? context.createPair(1).address()).toString();
  } finally {
    await device.close();
  }
}

async function selfTest(name: string): Promise<string | undefined> {
  const faults = await spawn<string | undefined>(new URL('./self-test.js', import.meta.url), {
    nprocs: 2,
    args: [name, SELF_TEST_MS],
    signal: AbortSignal.timeout(3 * SELF_TEST_MS),
  }).catch((error: Error) => [error.message]);
  return faults.find(Boolean);
}

async function examineTransport(name: string, localAddress: string | undefined): Promise<TransportReport> {
  const backend = await findBackend(name).catch((error: Error) => error);
  if (backend instanceof Error) return { name, state: 'unavailable', reason: backend.message };
  const { available, reason } = backend
    ? { available: true, reason: undefined }
    : await transportStatus(name);
  if (!available) return { name, state: 'unavailable', reason };
  let address: string | undefined;
  try {
    if (!backend) address = await advertisedAddress(name, localAddress);
  } catch (error) {
    return { name, state: 'unconfigured', reason: (error as Error).message };
  }
  const fault = await selfTest(name);
  return { name, state: fault ? 'fails' : 'works', reason: fault, address };
}

function settings(): Record<string, string | undefined> {
  return Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^(ALLRANKS_|MASTER_(ADDR|PORT)$|GLOO_SOCKET_IFNAME$)/.test(name))
      // Reports get pasted into bug trackers.
      .map((name) => [name, /SECRET$|PASS|KEY$/.test(name) ? '(hidden)' : (readVariable(name) ?? '')]),
  );
}

/** Looks at this host and tries each transport between two processes. */
export async function examine(masterAddr: string | undefined) {
  const problems: string[] = [];
  const localAddress = masterAddr
    ? await addressTowards(masterAddr).catch((error: Error) => {
        problems.push(`There is no way to ${masterAddr}: ${error.message}`);
        return undefined;
      })
    : undefined;

  const chosen: string[] =
    (readVariable('ALLRANKS_BACKEND') ?? '').toLowerCase().match(/[a-z0-9][\w-]*/g) ?? [];
  const names = new Set([...OUR_TRANSPORTS, ...listTransports(), ...chosen]);
  names.delete('auto');
  const transports: TransportReport[] = [];
  for (const name of names) transports.push(await examineTransport(name, localAddress));

  for (const { name, state } of transports) {
    if (state === 'fails') problems.push(`${name} failed its self-test.`);
    else if (state !== 'works' && chosen.includes(name)) {
      problems.push(`ALLRANKS_BACKEND asks for ${name}, which is ${state}.`);
    }
  }
  if (!transports.some(({ state }) => state === 'works')) problems.push('No transport works.');
  const binaries = await describeBinaries();
  return { version: FORMAT_VERSION, ...describeHost(), settings: settings(), binaries, transports, problems };
}
