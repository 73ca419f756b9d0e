/**
 * An allranks transport over MPI point-to-point, on the link ABI. Installing it adds the backend `mpi`, for
 * programs that `mpirun` starts.
 *
 * @packageDocumentation
 */
import { registerTransport, type Transport } from '@allranks/core';
import { createLinkDevice, loadAddon } from '@allranks/engine';

interface Addon {
  readonly link: object;
  /** Starts MPI, once. It blocks until all processes of the job have done so. */
  start(): void;
}

const LAUNCHER_VARIABLES = ['OMPI_COMM_WORLD_SIZE', 'PMI_SIZE', 'PMIX_RANK'];

const addon = () => loadAddon<Addon>(import.meta.url, 'mpi');

/** The transport, which importing this module registers. */
export const mpiTransport: Transport = {
  name: 'mpi',
  isAvailable() {
    if (!LAUNCHER_VARIABLES.some((name) => name in process.env)) return 'Start the program with mpirun.';
    try {
      addon();
      return true;
    } catch (error) {
      return `${(error as Error).message} Its build needs MPI's headers (Debian: libopenmpi-dev).`;
    }
  },
  createDevice() {
    const { link, start } = addon();
    start();
    return createLinkDevice({ link });
  },
};

registerTransport(mpiTransport);
