import type { Failure, GroupIdentity } from '@allranks/core';
import { callerFrames } from '../observe/call-stack.js';
import type { Splits } from './check-schedules.js';

const SITE_BYTES = 256;
const MOST_DIFFERENCES = 4;

/**
 * What the ranks of a group say about one call, for the wording of a mismatch. A note is the call's site in
 * UTF-8, then for each rank two little-endian doubles: the elements sent to it, and those expected from it.
 */
export class Notes {
  readonly noteBytes: number;
  /** This rank's note first, then round the ring. */
  readonly all: Buffer;

  constructor(private readonly group: GroupIdentity) {
    this.noteBytes = SITE_BYTES + 16 * group.ranks.length;
    this.all = Buffer.alloc(this.noteBytes * group.ranks.length);
  }

  /** This rank's note on the call that is on the stack. */
  write({ sent, expected }: Splits): Buffer {
    const note = Buffer.alloc(this.noteBytes);
    const site = Buffer.from(callerFrames()[0]?.trim().replace(/^at /, '') ?? '');
    // The end of a long site has the file's name and the line.
    note.set(site.subarray(-SITE_BYTES));
    for (const [peer, count] of sent) note.writeDoubleLE(count, SITE_BYTES + 16 * peer);
    for (const [peer, count] of expected) note.writeDoubleLE(count, SITE_BYTES + 16 * peer + 8);
    return note;
  }

  /** Says where the ranks of a mismatch made their calls, and if the calls are alike, which splits differ. */
  explain({ ranks: culprits }: Failure, alike: boolean): string {
    const sites = culprits.flatMap(({ rank }) => {
      const note = this.#noteOf(this.group.ranks.indexOf(rank));
      const site = note.toString('utf8', 0, SITE_BYTES).replaceAll('\0', '');
      return site ? [`rank ${rank} was at ${site}`] : [];
    });
    return [...(alike ? this.#differences() : []), ...sites].join('; ');
  }

  #differences(): string[] {
    const { ranks } = this.group;
    const notes = ranks.map((_, rank) => this.#noteOf(rank));
    const found: string[] = [];
    for (const [from, sender] of ranks.entries()) {
      for (const [to, receiver] of ranks.entries()) {
        const sent = notes[from].readDoubleLE(SITE_BYTES + 16 * to);
        const expected = notes[to].readDoubleLE(SITE_BYTES + 16 * from + 8);
        if (sent === expected) continue;
        if (found.length === MOST_DIFFERENCES) return [...found, 'more splits differ'];
        found.push(`rank ${sender} sends ${sent} elements to rank ${receiver}, which expects ${expected}`);
      }
    }
    return found;
  }

  #noteOf(member: number): Buffer {
    const { rank, ranks } = this.group;
    const start = ((member + ranks.length - rank) % ranks.length) * this.noteBytes;
    return this.all.subarray(start, start + this.noteBytes);
  }
}
