import { constants } from 'node:os';
import { Job, type JobOptions } from './job.js';
import { announce } from './terminal.js';
import { describe } from './worker-failure.js';

const ENDING = [
  'SIGINT',
  'SIGTERM',
  'SIGHUP',
  process.platform === 'win32' ? 'SIGBREAK' : 'SIGQUIT',
] as const;
const PASSED_ON = ['SIGUSR1', 'SIGUSR2', 'SIGCONT'] as const;

// Under `npm run`, one Ctrl-C arrives twice: from the terminal and from npm.
const SAME_KEYSTROKE_MS = 500;

const statusOf = (signal: NodeJS.Signals) => 128 + constants.signals[signal];

/** Runs a job as this process's only business: takes over its signals, reports, and gives an exit status. */
export async function runInForeground(options: JobOptions): Promise<number> {
  const job = new Job(options);
  let interruption: { signal: NodeJS.Signals; at: number } | undefined;

  const interrupt = (signal: NodeJS.Signals, forwarded = signal) => {
    interruption = { signal, at: performance.now() };
    job.interrupt(new Error(`stopped by ${signal}.`), forwarded);
  };
  for (const signal of ENDING) {
    process.on(signal, () => {
      if (!job.started) process.exit(statusOf(signal));
      if (!interruption) interrupt(signal);
      else if (performance.now() - interruption.at > SAME_KEYSTROKE_MS) job.signal('SIGKILL');
    });
  }
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', () => interruption || interrupt('SIGPIPE', 'SIGTERM'));
  }
  if (process.platform !== 'win32') {
    for (const signal of PASSED_ON) process.on(signal, () => job.signal(signal));
    // Workers in sessions of their own are out of the reach of Ctrl-Z.
    process.on('SIGTSTP', () => {
      job.signal('SIGSTOP');
      process.kill(process.pid, 'SIGSTOP');
    });
  }

  try {
    const failure = await job.run();
    if (!failure) return 0;
    await announce(`the job failed. First failure: ${describe(failure)}`);
    if (failure.signal) return statusOf(failure.signal);
    return Math.max(failure.code ?? 1, 1);
  } catch (error) {
    await announce((error as Error).message);
    return interruption ? statusOf(interruption.signal) : 1;
  }
}
