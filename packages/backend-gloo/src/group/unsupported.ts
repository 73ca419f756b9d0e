import { DistBackendError } from '@allranks/core';

/** @param lack - What the backend cannot do, and what to do instead. */
export function unsupported(where: string, lack: string): DistBackendError {
  return new DistBackendError(`${where}: the backend 'gloo' ${lack}.`, { code: 'ERR_DIST_UNSUPPORTED' });
}
