import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { DistBackendError, DistNetworkError } from '@allranks/core';
import type { Pair } from '../wire/pair.js';
import {
  compareEndpoints,
  type Endpoint,
  familyOf,
  formatEndpoint,
  type PeerRecord,
} from '../wire/record.js';
import type { Fault } from '../wire/transfer.js';
import { isLocal, isLoopback } from './addresses.js';
import type { Records } from './records.js';
import { Connection } from './sockets.js';

/** What the peers of one mesh share. */
export interface Surroundings {
  readonly rank: number;
  /** The members' global ranks. */
  readonly ranks: readonly number[];
  readonly records: Records;
  /** Whether the store may hold records of an earlier run, so that one which leads nowhere is no death. */
  readonly reusedStore: boolean;
  /** Aborts when the mesh closes. */
  readonly signal: AbortSignal;
  /** For a subgroup: the same process as a peer in the world. */
  inWorld(globalRank: number): Peer | undefined;
}

const ENDED = 'its connection has ended: it has exited, or closed or failed the group';
const ADVICE = 'Set GLOO_SOCKET_IFNAME on all ranks, to an interface on which they reach each other.';
const [LEAST_PAUSE_MS, LONGEST_PAUSE_MS] = [50, 1000];
/** For a connection that a rank made just before it left. */
const LATE_ARRIVAL_MS = 100;
const PROBE_MS = 3000;

/** Gets one pair its connection, and fails the pair if it cannot. Only the greater address dials. */
export class Peer {
  /** Set once it is known to be of this run. */
  record: PeerRecord | undefined;
  /** What kept it from connecting, where that says more than the pair's loss. */
  error: unknown;
  /** Resolves when a peer that is not lazy has its connection, or the pair has failed. */
  readonly ready: Promise<void>;
  /** What it waits for, until it is ready. */
  awaited: string | undefined;
  #becomeReady!: () => void;
  #connection: Connection | undefined;
  readonly #dials = new Set<Connection>();
  #own: Endpoint | undefined;
  #watched = false;

  constructor(
    readonly pair: Pair,
    private readonly around: Surroundings,
  ) {
    this.awaited = `no record under ${around.records.keyOf(pair.peer)}`;
    this.ready = new Promise((resolve) => {
      this.#becomeReady = () => {
        this.awaited = undefined;
        resolve();
      };
    });
  }

  /** Whether it has had a connection. A rank that has come and gone has done its part in making the group. */
  get joined(): boolean {
    return this.#connection !== undefined;
  }

  /** Call it once this rank's record is published. */
  start(own: Endpoint): void {
    this.#own = own;
    this.#find(own).catch((error) => this.fail(error));
  }

  fail(error: unknown): void {
    if (this.pair.waiting) this.#lose('unreachable', (error as Error).message, error);
    else if (!this.record && !this.around.signal.aborted) this.error = error;
    this.#becomeReady();
  }

  /** Takes a connection, unless it has had one. */
  attach(connection: Connection): boolean {
    const { pair } = this;
    if (!pair.waiting) return false;
    this.#connection = connection;
    connection.onBytes = (bytes) => pair.read(bytes);
    pair.attach(connection);
    void connection.closed.then((error) => {
      if (error?.code === 'ETIMEDOUT') this.#lose('silent', 'its host no longer answers');
      else this.#lose('died', ENDED);
    });
    if (this.record) this.#becomeReady();
    return true;
  }

  /** Says that something waits for this peer. One that has yet to dial is then checked on, since it may never. */
  need(): void {
    if (this.#watched || !this.pair.waiting) return;
    this.#watched = true;
    this.#watch().catch(() => {});
  }

  async close(linger: number): Promise<void> {
    this.#becomeReady();
    for (const { socket } of this.#dials) socket.destroy();
    await this.#connection?.linger(linger);
  }

  #lose(kind: Fault['kind'], detail: string, error?: unknown): void {
    if (!this.pair.loss) this.error = error;
    this.pair.lose({ kind, ranks: [this.pair.peer], detail });
    if (!this.joined) this.#becomeReady();
  }

  async #find(own: Endpoint): Promise<void> {
    const { pair } = this;
    const { records, reusedStore, signal } = this.around;
    for (let pause = LEAST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      const record = await records.read(pair.peer, signal);
      if (record && (!reusedStore || !pair.waiting || !(await this.#probe(record)))) {
        await this.#connect(record, own);
        return;
      }
      this.awaited = `no listener at the record under ${records.keyOf(pair.peer)}, which may be an earlier run's`;
      await sleep(pause, undefined, { signal, ref: false });
    }
  }

  async #connect(record: PeerRecord, own: Endpoint): Promise<void> {
    const { pair } = this;
    const dials = compareEndpoints(own, record) > 0;
    if (pair.waiting) this.#check(record, own, dials);
    this.record = record;
    this.awaited = `no connection ${dials ? 'to' : 'from'} ${formatEndpoint(record)}`;
    if (pair.waiting && dials) await this.#dial(record);
    // A lazy torch dials only when it first needs this rank.
    if (!pair.waiting || record.ids.length === 0) this.#becomeReady();
  }

  #check(record: PeerRecord, own: Endpoint, dials: boolean): void {
    this.around.records.checkSize(this.pair.peer, record);
    const unreachable = !dials && isLoopback(own) && !isLocal(record);
    if (familyOf(record) === familyOf(own) && !unreachable) return;
    const rank = this.around.ranks[this.pair.peer];
    throw new DistBackendError(
      `rank ${rank} listens on ${formatEndpoint(record)} and this rank on ${formatEndpoint(own)}, ` +
        `${unreachable ? 'which no other host reaches' : 'but gloo needs one IP family'}. ${ADVICE}`,
      { code: 'ERR_DIST_ADDRESS', ranks: [rank] },
    );
  }

  async #open(record: PeerRecord, patience = 0) {
    this.around.signal.throwIfAborted();
    const connection = Connection.dial(record, this.#own!);
    connection.socket.setTimeout(patience, () => setImmediate(() => connection.socket.destroy()));
    this.#dials.add(connection);
    const error = await connection.outcome();
    this.#dials.delete(connection);
    return { connection, error };
  }

  async #dial(record: PeerRecord): Promise<void> {
    const { rank, ranks } = this.around;
    const { connection, error } = await this.#open(record);
    const where = formatEndpoint(record);
    if (!error) {
      const id = Buffer.alloc(8);
      id.writeBigInt64LE(record.ids[rank] ?? BigInt(rank));
      connection.socket.write(id);
      if (!this.attach(connection)) connection.socket.destroy();
    } else if (error.code === 'ECONNREFUSED' && (!isLoopback(record) || record.host === hostname())) {
      this.#lose('died', `nothing listens at ${where}`);
    } else {
      const peer = ranks[this.pair.peer];
      const message = `rank ${peer} on ${record.host} cannot be reached at ${where} (${error.code}). ${ADVICE}`;
      throw new DistNetworkError(message, { code: 'ERR_DIST_PEER_UNREACHABLE', ranks: [peer], cause: error });
    }
  }

  /** Gives why its listener does not answer, if so. Torch ignores a connection that does not say whose it is. */
  async #probe(record: PeerRecord): Promise<NodeJS.ErrnoException | undefined> {
    const { connection, error } = await this.#open(record, PROBE_MS);
    connection.socket.destroy();
    return error;
  }

  /** Without a record, its connection in the world tells, unless that has ended because the world has failed. */
  async #isGone(inWorld: Peer | undefined): Promise<boolean> {
    if (this.record) return (await this.#probe(this.record))?.code === 'ECONNREFUSED';
    return inWorld?.pair.loss?.kind === 'died' && !inWorld.around.signal.aborted;
  }

  async #watch(): Promise<void> {
    const { pair } = this;
    const { ranks, signal } = this.around;
    const inWorld = this.around.inWorld(ranks[pair.peer]);
    inWorld?.need();
    for (let pause = 5 * LEAST_PAUSE_MS; pair.waiting; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      await sleep(pause, undefined, { signal, ref: false });
      const { record } = this;
      if (!pair.waiting || !(await this.#isGone(inWorld))) continue;
      await sleep(LATE_ARRIVAL_MS, undefined, { signal, ref: false });
      if (pair.waiting) this.#lose('died', record ? `nothing listens at ${formatEndpoint(record)}` : ENDED);
    }
  }
}
