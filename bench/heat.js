import { execFile } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { quantile } from '../packages/cli/dist/bench/cell.js';

// How long a cell may overrun before its contestant counts as hung.
const PATIENCE_SECONDS = 60;

// Ends a running contestant when this process is interrupted.
const leaving = new AbortController();
process.on('exit', () => leaving.abort());

const keyOf = ({ collective, bytes }, { dtype }) => `${collective}:${bytes}:${dtype}`;

/** All the cells of one contestant on one number of ranks. Each round starts its processes anew. */
export class Heat {
  #cells = new Map();

  /** `entrant` is a prepared contestant. `algorithm` is forced on it, if given. */
  constructor(entrant, ranks, algorithm) {
    Object.assign(this, { entrant, ranks, algorithm });
  }

  add(row, column) {
    const choices = this.entrant.algorithms?.[row.collective];
    this.#cells.set(keyOf(row, column), { algorithms: choices ?? [this.algorithm ?? ''], times: [] });
  }

  /** The median over the rounds in microseconds, and each round's time. Nothing if the cell failed. */
  result(row, column) {
    const { times, algorithms } = this.#cells.get(keyOf(row, column));
    if (times.length === 0) return undefined;
    return { median: quantile(times, 0.5), rounds: times, algorithm: algorithms[0] || undefined };
  }

  /**
   * Runs one round, and gives a message for each failure. A cell that fails loses all its times and is not run
   * again. Where a cell has several algorithms, only the fastest stays for the next round.
   */
  async run(seconds, scratch) {
    const runs = [...this.#cells].flatMap(([key, cell]) =>
      cell.algorithms.map((algorithm) => ({ cell, algorithm, text: `${key}:${algorithm}` })),
    );
    const failures = [];
    const isPending = ({ cell, time }) => time === undefined && cell.algorithms.length > 0;
    for (let pending = runs; pending.length > 0; pending = runs.filter(isPending)) {
      const failure = await this.#launch(pending, seconds, scratch);
      if (!failure) break;
      failures.push(failure);
      const lost = pending.find(isPending);
      // A contestant that finishes nothing is given up, as each further start could take the whole patience.
      for (const { cell } of lost === pending[0] ? pending : lost ? [lost] : []) {
        Object.assign(cell, { algorithms: [], times: [] });
      }
    }
    for (const cell of this.#cells.values()) {
      if (cell.algorithms.length === 0) continue;
      const [best] = runs.filter((run) => run.cell === cell).sort((a, b) => a.time - b.time);
      cell.algorithms = [best.algorithm];
      cell.times.push(best.time);
    }
    return failures;
  }

  /** Starts the contestant once, and sets the `time` of each run that it finishes. Gives its failure, if any. */
  async #launch(runs, seconds, scratch) {
    const [file, ...args] = this.entrant.command(this.ranks);
    const env = { ...process.env, ...this.entrant.env, BENCH_STORE: mkdtempSync(join(scratch, 'store-')) };
    const cells = runs.map(({ text }) => text);
    const running = promisify(execFile)(file, [...args, `${seconds}`, ...cells], {
      env,
      signal: leaving.signal,
    });
    const watchdog = setTimeout(() => running.child.kill(), (PATIENCE_SECONDS + 4 * seconds) * 1000);
    running.child.stdout.on('data', () => watchdog.refresh());
    const { stdout, stderr, code, signal } = await running.catch((error) => error);
    clearTimeout(watchdog);

    for (const [, index, time] of stdout.matchAll(/result (\d+) (\S+)$/gm)) runs[index].time = Number(time);
    const unfinished = runs.find(({ time }) => time === undefined);
    if (!unfinished && !code && !signal) return undefined;
    const what = running.child.killed ? 'hung' : `failed (${signal ?? code})`;
    return `${what} at ${unfinished?.text ?? 'its exit'}\n${stderr}`;
  }
}
