import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Seat } from './seats.js';

/** A program that does not use allranks, or cannot write, stays at `unknown`. */
export type Progress = 'unknown' | 'joining' | 'joined';

/** The files in which `init` notes how far each worker has come. A store would not do, since the script chooses that. */
export class JoinMarks {
  readonly #folder: string | undefined;

  constructor(wanted: boolean) {
    try {
      this.#folder = wanted ? mkdtempSync(join(tmpdir().trim() || '/tmp', 'allranks-marks-')) : undefined;
    } catch {
      // A read-only container runs its job without.
    }
  }

  pathOf({ local, newcomer = 0 }: Seat): string | undefined {
    return this.#folder && join(this.#folder, `${local}-${newcomer}`);
  }

  read(seat: Seat): Progress {
    try {
      return readFileSync(this.pathOf(seat) ?? '', 'latin1').includes('joined') ? 'joined' : 'joining';
    } catch {
      return 'unknown';
    }
  }

  remove(): void {
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
