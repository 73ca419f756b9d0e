// Run by mpirun. The kit's contexts share one process, so this is MPI's path from a process to itself.
import { checkTransport } from '@allranks/conformance';
import { createDevice } from '@allranks/core';

const { passed } = await checkTransport({ createDevice: () => createDevice('mpi'), sizeScale: 0.5 });
console.log(`${passed.length} cases passed`);
