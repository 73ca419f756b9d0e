import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { DistBackendError, DistMismatchError, type Store } from '@allranks/core';
import { WireError } from '../wire/frame.js';
import { decodeRecord, type Endpoint, encodeRecord, type PeerRecord } from '../wire/record.js';

const TESTED_WITH = 'torch 2.13';
const LONGEST_POLL_MS = 200;

/** The records of worlds that this thread has left. A store that is used again still holds them. */
const outdated = new Set<string>();

/** The records of one group on one interface. */
export class Records {
  readonly #seen = new Set<string>();

  /**
   * @param prefix - What comes before the rank in a key.
   * @param ranks - The members' global ranks.
   * @param inBackground - Whether nobody waits for the reads, which then must not keep the process alive.
   */
  constructor(
    private readonly store: Store,
    private readonly prefix: string,
    private readonly ranks: readonly number[],
    private readonly inBackground: boolean,
  ) {}

  keyOf(rank: number): string {
    return `${this.prefix}/${rank}`;
  }

  publish(rank: number, endpoint: Endpoint): Promise<void> {
    return this.store.set(this.keyOf(rank), encodeRecord(hostname(), endpoint, this.ranks.length));
  }

  /** Waits for a rank's record. Gives nothing if it is one that an earlier group of this thread has used. */
  async read(rank: number, signal: AbortSignal): Promise<PeerRecord | undefined> {
    for (let pause = 1; this.inBackground && !(await this.store.check([this.keyOf(rank)])); pause *= 2) {
      await sleep(Math.min(pause, LONGEST_POLL_MS), undefined, { signal, ref: false });
    }
    const bytes = await this.store.get(this.keyOf(rank), { timeout: Infinity, signal });
    const identity = `${this.keyOf(rank)} ${bytes.toString('base64')}`;
    if (outdated.has(identity)) return undefined;
    const record = this.#decode(rank, bytes);
    this.#seen.add(identity);
    return record;
  }

  /** Says that the group is over. */
  retire(): void {
    for (const identity of this.#seen) outdated.add(identity);
  }

  /** Throws unless a record is that of a group of this size. */
  checkSize(rank: number, { ids }: PeerRecord): void {
    if (ids.length === 0 || ids.length === this.ranks.length) return;
    throw new DistMismatchError(
      `rank ${this.ranks[rank]} takes the group to have ${ids.length} ranks, but here it has ${this.ranks.length}. ` +
        'Give all ranks the same world size, and make the same subgroups in the same order.',
      { code: 'ERR_DIST_JOIN_CONFLICT', ranks: [this.ranks[rank]] },
    );
  }

  #decode(rank: number, bytes: Buffer): PeerRecord {
    try {
      return decodeRecord(bytes);
    } catch (cause) {
      if (!(cause instanceof WireError)) throw cause;
      throw new DistBackendError(
        `the record of rank ${this.ranks[rank]} is not understood: ${cause.message}. The backend 'gloo' was tested ` +
          `with ${TESTED_WITH} on 64-bit Linux, with Gloo's TCP transport. Other versions may differ.`,
        { code: 'ERR_DIST_PROTOCOL', ranks: [this.ranks[rank]], cause },
      );
    }
  }
}
