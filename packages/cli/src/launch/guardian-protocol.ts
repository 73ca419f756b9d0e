// What the launcher writes to the guardian, as lines of JSON.
import type { Lineage, ProcessEntry } from './process-table.js';

/** What the guardian knows from its start. */
export interface Charge {
  /** How the marks of the job's workers begin. */
  readonly prefix: string;
  /** Missing where there is no /proc that shows the launcher's own processes. */
  readonly launcher: ProcessEntry | undefined;
  /** Whether each worker leads a session, and so a process group. */
  readonly ownSessions: boolean;
}

/** What it is told later. A worker whose tree has ended has no lineage. */
export type Report = [mark: string, lineage: Lineage | null];
