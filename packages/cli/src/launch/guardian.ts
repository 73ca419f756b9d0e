import { type ChildProcess, spawn } from 'node:child_process';
import { script } from './guardian-process.script.js';
import type { Charge, Report } from './guardian-protocol.js';
import type { Lineage } from './process-table.js';

/**
 * A process that waits for the launcher to die, and then ends its workers. It needs nothing from them, so it
 * also works after SIGKILL and on a worker that is stuck in a loop. Nobody waits for it to start: what it is
 * told stays in its input.
 */
export class Guardian {
  readonly #process: ChildProcess;

  constructor(charge: Charge) {
    // Node's variables would load the user's code into it, or make it slow to start.
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_'));
    // The script may hold a null character, which no argument can.
    const args = ['-e', 'eval(JSON.parse(process.argv.at(-1)))', 'allranks-guardian', JSON.stringify(script)];
    this.#process = spawn(process.execPath, args, {
      env: Object.fromEntries(inherited),
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    // What keeps it from starting does the same to the workers, and that is the error to report.
    this.#process.on('error', () => {});
    this.#process.stdin?.on('error', () => {});
    this.#tell(charge);
  }

  /** Puts a worker on the list. */
  watch(lineage: Lineage): void {
    this.#tell([lineage.mark, lineage]);
  }

  /** Takes a worker whose tree has ended off the list. */
  release(mark: string): void {
    this.#tell([mark, null]);
  }

  /** Ends the guardian, and nothing else. */
  dismiss(): void {
    if (this.#process.pid !== undefined) this.#process.kill('SIGKILL');
  }

  #tell(news: Charge | Report): void {
    this.#process.stdin?.write(`${JSON.stringify(news)}\n`);
  }
}
