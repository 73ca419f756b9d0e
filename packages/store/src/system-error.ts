import { DistStoreError } from '@allranks/core';

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function messageOf(error: unknown): string {
  // The AggregateError of a name with several addresses has a code and no message.
  return (error as Error | undefined)?.message || codeOf(error) || String(error);
}

/** What to raise, if the error says that descriptors ran out. */
export function descriptorAdvice(error: unknown): string | undefined {
  if (codeOf(error) === 'ENFILE')
    return 'The system is out of file descriptors: raise fs.file-max with sysctl';
  // A worker thread that cannot start has the system's code in its message only.
  if (codeOf(error) !== 'EMFILE' && !/\bEMFILE\b/.test(messageOf(error))) return undefined;
  return 'The process is out of file descriptors: raise its limit with `ulimit -n` (RLIMIT_NOFILE)';
}

/** Wraps the failure of a system call. `what` reads like "Cannot open the store file x". */
export function systemError(what: string, cause: unknown, code = 'ERR_DIST_STORE'): DistStoreError {
  const advice = descriptorAdvice(cause);
  if (advice) return new DistStoreError(`${what}. ${advice}`, { code: 'ERR_DIST_STORE_DESCRIPTORS', cause });
  return new DistStoreError(`${what}: ${messageOf(cause)}`, { code, cause });
}
