import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { DistBackendError } from './errors.js';

/** Where a process runs. Two processes are in the same place if the strings are equal. */
export interface HostIdentity {
  /** The running kernel: its processes share cores. */
  readonly machine: string;
  /** The kernel and the network namespace: its processes share loopback and local sockets. */
  readonly host: string;
}

/** Identifies this process's place by boot id and network namespace, or without those by host name. */
export function hostIdentity(): HostIdentity {
  try {
    const machine = readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim();
    return { machine, host: `${machine}/${readlinkSync('/proc/self/ns/net')}` };
  } catch (cause) {
    // To fall back for want of a descriptor would put this process on another host than its neighbours.
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'EMFILE' || code === 'ENFILE') {
      const limit = code === 'EMFILE' ? '`ulimit -n`' : 'fs.file-max';
      const message = `This process cannot open another file: raise ${limit}.`;
      throw new DistBackendError(message, { code: 'ERR_DIST_RESOURCES', cause });
    }
    return { machine: hostname(), host: hostname() };
  }
}
