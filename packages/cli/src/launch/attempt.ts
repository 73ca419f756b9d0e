import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from './cluster.js';
import { announce } from './terminal.js';
import type { Worker } from './worker.js';
import { isKnockOn, summarise, type WorkerFailure } from './worker-failure.js';

// A rank's peers can notice its death and exit before it has finished exiting. They are held back this
// long, so that the cause is reported and not its effect.
const KNOCK_ON_DELAY_MS = 3000;
// The delay passes in steps, so that a stall of the launcher itself does not use it up.
const STEP_MS = 250;

/** Follows this node's workers through one attempt, and gives the failure that ended it on any node. */
export async function watchAttempt(
  workers: readonly Worker[],
  cluster: Cluster,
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

  const follow = async (worker: Worker) => {
    const failure = await worker.ended;
    if (!failure) return;
    for (let left = isKnockOn(failure) ? KNOCK_ON_DELAY_MS : 0; left > 0; left -= STEP_MS) {
      await sleep(STEP_MS, undefined, { ref: false });
    }
    await report(async () => {
      if (await cluster.reportFailure(failure)) await announce(`${summarise(failure)}. The others go on.`);
    });
  };

  const reported = Promise.all(workers.map(follow)).then(() => report(() => cluster.reportDone()));
  const localChange = () => new Promise<void>((resolve) => (notify = resolve));
  const outcome = cluster.outcome(localChange, signal);
  try {
    return await Promise.race([outcome, reported.then(() => outcome)]);
  } finally {
    over = true;
  }
}
