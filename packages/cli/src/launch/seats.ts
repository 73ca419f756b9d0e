// Which workers a node starts in an attempt, and what each is told.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Place } from './enrolment.js';

/** A place for one worker on this node. */
export interface Seat {
  readonly local: number;
  /** Of its first worker, unless the node has come to a running job. */
  readonly rank: number | undefined;
  /** For a worker that joins late, its number among those of the job. Only the group knows its rank. */
  readonly newcomer?: number;
}

interface Setting {
  readonly id?: string;
  readonly role?: string;
  readonly maxRestarts: number;
  readonly logDir?: string;
}

const sizeOf = (nodes: readonly { workers: number }[]) =>
  nodes.reduce((sum, { workers }) => sum + workers, 0);

export const worldSizeOf = ({ run }: Place): number => sizeOf(run.state.attempt!.founders);

export function seatsOf({ run: { state }, self }: Place): Seat[] {
  const { firstNewcomer } = state.nodes.get(self.number)!;
  const firstRank = sizeOf(state.attempt!.founders.filter(({ number }) => number < self.number));
  return Array.from({ length: self.workers }, (_, local) =>
    firstNewcomer === undefined
      ? { local, rank: firstRank + local }
      : { local, rank: undefined, newcomer: firstNewcomer + local },
  );
}

export function variablesOf(place: Place, seat: Seat, { id, role, maxRestarts }: Setting): NodeJS.ProcessEnv {
  const { self, run } = place;
  const { state } = run;
  const isLate = seat.newcomer !== undefined;
  const [rank, size] = [seat.rank?.toString(), `${worldSizeOf(place)}`];
  return {
    RANK: isLate ? undefined : rank,
    ROLE_RANK: isLate ? undefined : rank,
    ALLRANKS_REPLACES: isLate ? rank : undefined,
    ...(isLate && { ALLRANKS_LATE: '1' }),
    WORLD_SIZE: size,
    ROLE_WORLD_SIZE: size,
    ROLE_NAME: role ?? 'default',
    LOCAL_RANK: `${seat.local}`,
    LOCAL_WORLD_SIZE: `${self.workers}`,
    GROUP_RANK: `${self.number}`,
    GROUP_WORLD_SIZE: `${state.attempt!.founders.length}`,
    TORCHELASTIC_RUN_ID: id ?? run.id,
    TORCHELASTIC_RESTART_COUNT: `${state.attempt!.number}`,
    TORCHELASTIC_MAX_RESTARTS: `${maxRestarts}`,
  };
}

export function labelOf(place: Place, { rank, newcomer }: Seat): string {
  const name = newcomer === undefined ? `${rank}` : `+${newcomer}`;
  return `[${name.padStart(`${worldSizeOf(place) - 1}`.length)}] `;
}

/** Makes the folder for a worker's logs, if there is to be one. */
export function makeLogDir(
  { run }: Place,
  { rank, newcomer }: Seat,
  { id, logDir }: Setting,
): string | undefined {
  if (!logDir) return undefined;
  // Windows allows no * in a name.
  const runFolder = id ? `${encodeURIComponent(id).replaceAll('*', '%2A')}_${run.id}` : run.id;
  const own = newcomer === undefined ? `${rank}` : `newcomer_${newcomer}`;
  const folder = join(logDir, runFolder, `attempt_${run.state.attempt!.number}`, own);
  mkdirSync(folder, { recursive: true });
  return folder;
}
