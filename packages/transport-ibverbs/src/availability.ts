import { instructionSet, loadAddon } from '@allranks/engine';

interface Addon {
  /** Why no RDMA port can be used, as a clause, or `undefined` if one can. */
  probe(): string | undefined;
}

/** `true` if this host has an RDMA port that can be used, and otherwise why not and what to do. */
export function isAvailable(): true | string {
  if (process.platform !== 'linux') return `It needs Linux, and this is ${process.platform}.`;
  try {
    // This throws if the engine's binary does not load.
    instructionSet();
  } catch (error) {
    return (error as Error).message;
  }
  let addon: Addon;
  try {
    addon = loadAddon<Addon>(import.meta.url, 'ibverbs');
  } catch (error) {
    return `Its addon is built only where libibverbs-dev is installed. ${(error as Error).message}`;
  }
  const cause = addon.probe();
  return cause === undefined || `RDMA does not work here, because ${cause}.`;
}
