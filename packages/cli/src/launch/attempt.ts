import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from './cluster.js';
import { type Seat, seatsOf } from './seats.js';
import { announce } from './terminal.js';
import type { Worker } from './worker.js';
import { isKnockOn, summarise, type WorkerFailure } from './worker-failure.js';

// A rank's peers can notice its death and exit before it has finished exiting. They are held back this
// long, so that the cause is reported and not its effect.
const KNOCK_ON_DELAY_MS = 3000;
// The delay passes in steps, so that a stall of the launcher itself does not use it up.
const STEP_MS = 250;

/** Runs this node's workers, and those that replace them, through one attempt. Gives the failure that ended it on any node. */
export async function runAttempt(
  cluster: Cluster,
  start: (seat: Seat) => Worker,
  maxReplacements: number,
  signal: AbortSignal,
): Promise<WorkerFailure | undefined> {
  let over = false;
  let notify = () => {};
  let reports = Promise.resolve();

  // Reports take turns, so that the first failure here is also the first in the store.
  const report = (step: () => Promise<void>) => {
    reports = reports.then(() => (over || signal.aborted ? undefined : step())).then(() => notify());
    return reports;
  };

  const follow = async (seat: Seat, worker: Worker): Promise<void> => {
    const failure = await worker.ended;
    if (!failure) return report(() => cluster.reportSuccess());
    for (let left = isKnockOn(failure) ? KNOCK_ON_DELAY_MS : 0; left > 0; left -= STEP_MS) {
      await sleep(STEP_MS, undefined, { ref: false });
    }
    let next: Seat | undefined;
    await report(async () => {
      const { fate, newcomer, replacement } = await cluster.reportFailure(failure);
      if (fate === 'replaced') next = { ...seat, newcomer };
      const sequels = {
        replaced: `Newcomer ${newcomer} takes its place: replacement ${replacement} of ${maxReplacements}.`,
        tolerated: 'The others go on.',
        unneeded: 'The group was full or had ended.',
      };
      if (fate !== 'fatal') await announce(`${summarise(failure)}. ${sequels[fate]}`);
    });
    if (!next) return;
    // What it has left running may hold a port or a device.
    await worker.gone;
    if (!over && !signal.aborted) return follow(next, start(next));
  };

  const seats = seatsOf(cluster);
  const followed = seats.map(start).map((worker, local) => follow(seats[local], worker));
  const reported = Promise.all(followed).then(() => report(() => cluster.reportDone()));
  const localChange = () => new Promise<void>((resolve) => (notify = resolve));
  const outcome = cluster.outcome(localChange, signal);
  try {
    return await Promise.race([outcome, reported.then(() => outcome)]);
  } finally {
    over = true;
  }
}
