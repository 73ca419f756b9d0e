import { inspect } from 'node:util';
import type { DeviceOptions } from '@allranks/core';
import { readSwitch } from '@allranks/core';

/** Options of the `shm` transport, as in `init({ transports: { shm } })`. */
export interface ShmOptions extends DeviceOptions {
  /**
   * The most bytes of shared memory that this rank's outgoing data may use, divided among the peers that need
   * it. Each peer may use 48 KiB besides. Defaults to 8 MiB.
   */
  memoryBudget?: number;
  /**
   * Whether peers read this rank's messages above 256 KiB straight from its memory, where the system allows it.
   * Defaults to whether `ALLRANKS_SHM_SINGLE_COPY` is on.
   */
  singleCopy?: boolean;
}

const NAMES = ['memoryBudget', 'singleCopy', 'reach', 'localAddress'];
const DEFAULT_MEMORY_BUDGET = 8 * 2 ** 20;
// Above the largest chunk of a reduction, which is better combined straight out of the ring.
const SINGLE_COPY_THRESHOLD = 256 * 2 ** 10 + 1;

function singleCopyFromEnvironment(): boolean {
  const value = readSwitch('ALLRANKS_SHM_SINGLE_COPY') ?? false;
  if (typeof value === 'string') {
    throw new RangeError(`ALLRANKS_SHM_SINGLE_COPY must be 0 or 1, but is ${inspect(value)}`);
  }
  return value;
}

/** Checks the user's options, and gives those of the link's `listen`. */
export function linkOptions(options: ShmOptions): Record<string, string> {
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown !== undefined) {
    throw new TypeError(`The shm transport has no option '${unknown}'. It has: ${NAMES.join(', ')}`);
  }
  const { memoryBudget = DEFAULT_MEMORY_BUDGET, singleCopy = singleCopyFromEnvironment() } = options;
  if (!Number.isSafeInteger(memoryBudget) || memoryBudget < 0) {
    const Kind = typeof memoryBudget === 'number' ? RangeError : TypeError;
    throw new Kind(
      `The shm option memoryBudget must be a whole number of bytes, but got ${inspect(memoryBudget)}`,
    );
  }
  if (typeof singleCopy !== 'boolean') {
    throw new TypeError(`The shm option singleCopy must be true or false, but got ${inspect(singleCopy)}`);
  }
  return {
    memoryBudget: String(memoryBudget),
    singleCopyThreshold: String(singleCopy ? SINGLE_COPY_THRESHOLD : 0),
  };
}
