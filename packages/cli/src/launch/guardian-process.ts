// The guardian's program. Its input ends when the launcher dies.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Charge, Report } from './guardian-protocol.js';
import { type Lineage, MARK, markOf, membersOf, readTable } from './process-table.js';

const GRACE_MS = 2000;
/** A process may start another between being found and being killed. */
const MOST_KILL_ROUNDS = 10;

/** Without /proc. */
function markedByPs(prefix: string): Lineage[] {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { stdout } = spawnSync('/bin/ps', ['axeww', '-o', 'pgid=,command='], { maxBuffer: 2 ** 28 });
  const lines = `${stdout}`.matchAll(new RegExp(`^ *(\\d+) .* ${MARK}=(${prefix}\\d+)`, 'gm'));
  return [...lines].map(([, group, mark]) => ({
    mark,
    pid: Number(group),
    started: 0,
    session: 0,
    found: {},
  }));
}

/** All processes with one of the job's marks, the oldest first, each as if it were the worker. */
function marked({ prefix, launcher, ownSessions }: Charge): Lineage[] {
  if (!launcher) return process.platform === 'darwin' ? markedByPs(prefix) : [];
  return readTable()
    .filter((entry) => entry.started >= launcher.started && markOf(entry).startsWith(prefix))
    .map((entry) => ({
      mark: markOf(entry),
      pid: ownSessions ? entry.session : entry.pid,
      started: entry.started,
      session: launcher.session,
      found: {},
    }));
}

/** Says whether it has reached any process. */
function signalAll(
  charge: Charge,
  workers: Map<Report[0], Report[1]>,
  ...signals: NodeJS.Signals[]
): boolean {
  // The launcher may have died between starting a worker and reporting it.
  for (const lineage of marked(charge)) if (!workers.has(lineage.mark)) workers.set(lineage.mark, lineage);
  const table = charge.ownSessions ? [] : readTable();
  let reached = false;
  for (const lineage of workers.values()) {
    if (!lineage || lineage.pid <= 1) continue;
    for (const id of charge.ownSessions ? [-lineage.pid] : membersOf(lineage, table).map(({ pid }) => pid)) {
      try {
        for (const signal of signals) reached = process.kill(id, signal);
      } catch {}
    }
  }
  return reached;
}

async function guard(): Promise<void> {
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM']) process.on(signal, () => {});
  const lines = readFileSync(0, 'utf8').split('\n').slice(0, -1);
  const [charge, ...reports] = lines.map((line) => JSON.parse(line)) as [Charge?, ...Report[]];
  if (!charge) return;
  const workers = new Map(reports);
  signalAll(charge, workers, 'SIGTERM', 'SIGCONT');
  await sleep(GRACE_MS);
  for (let round = 0; round < MOST_KILL_ROUNDS; round++) {
    if (!signalAll(charge, workers, 'SIGKILL') || charge.ownSessions) break;
  }
}

void guard();
