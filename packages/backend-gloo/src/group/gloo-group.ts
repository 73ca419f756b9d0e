import { hostname } from 'node:os';
import type {
  BackendGroup,
  Capabilities,
  CollectiveCall,
  Failure,
  GroupIdentity,
  ObjectCall,
  Observer,
  PeerTraffic,
  PreparedCall,
  SparseCall,
  SubgroupRequest,
  Ticket,
} from '@allranks/core';
import { encodeSize } from '../algorithms/objects.js';
import { type Joining, whenConnected } from '../connect/connected.js';
import { Mesh } from '../connect/mesh.js';
import { pickle } from '../pickle/pickle.js';
import { bytesOf, type Fault } from '../wire/transfer.js';
import { CollectiveQueue } from './collective-queue.js';
import { isHash, type Job, torchNameOf, WORLD } from './job.js';
import { Losses } from './losses.js';
import { Mailbox, type Recipient } from './mailbox.js';
import { objectProgram } from './objects.js';
import { after, Pending, type Settle } from './pending.js';
import { COLLECTIVES, plan } from './programs.js';
import { arrayRecipient, objectRecipient } from './recipients.js';
import type { Program } from './run.js';
import { send } from './send.js';
import { sparseProgram } from './sparse.js';
import { unsupported } from './unsupported.js';

const CAPABILITIES: Capabilities = {
  collectives: COLLECTIVES,
  ops: ['sum', 'product', 'min', 'max', 'avg', 'band', 'bor', 'bxor'],
  elementTypes: [
    'int8',
    'uint8',
    'int32',
    'int64',
    'float16',
    'bfloat16',
    'float32',
    'float64',
    'complex64',
    'complex128',
  ],
  split: false,
};

export const joiningOf = ({ name, rank, ranks }: GroupIdentity): Joining => ({
  subject: `Rank ${ranks[rank]}: joining the group '${name}'`,
  ranks,
});

/** This rank's part of one of torch's process groups. */
export class GlooGroup implements BackendGroup {
  readonly name = 'gloo';
  readonly capabilities = CAPABILITIES;
  readonly store: Job['store'];
  /** One for each interface. A tag chooses among them. */
  readonly meshes: readonly Mesh[];
  /** Whether it is made without waiting for the peers. The world never is, since it needs their hosts. */
  readonly #lazy: boolean;
  readonly #pending: Pending;
  readonly #losses: Losses;
  readonly #collectives: CollectiveQueue;
  readonly #mailboxes = new Map<number, Mailbox>();
  #receives = 0;
  #newGroups = 0;
  /** What is still to be written to the store. */
  #arrivals: Promise<unknown> = Promise.resolve();
  #failed = false;

  /** Starts to connect. */
  constructor(
    private readonly job: Job,
    private readonly identity: GroupIdentity,
    private readonly torchName: string,
  ) {
    const { rank, ranks } = identity;
    const inWorld = (globalRank: number) => (torchName === WORLD ? undefined : job.peers.get(globalRank));
    // A hashed name comes again when a group is made anew.
    const reusedStore = job.reusedStore || isHash(torchName);
    this.store = job.store;
    this.#lazy = job.lazy && torchName !== WORLD;
    this.meshes = job.addresses.map((address, device) => {
      const records = job.keys.records(torchName, device, ranks, this.#lazy);
      return new Mesh({ rank, ranks, records, reusedStore, inWorld }, address, {
        offered: (peer, tag) => this.#mailboxes.get(tag)?.serve(peer),
        lost: (peer) => this.#lost(peer, device),
      });
    });
    this.#pending = new Pending(rank, ranks);
    this.#losses = new Losses(ranks);
    this.#collectives = new CollectiveQueue(rank, this.meshes, this.#losses, (fault) => this.#fail(fault));
    job.groups++;
  }

  get hosts(): string[] {
    return this.identity.ranks.map((rank) => this.job.peers.get(rank)?.record?.host ?? hostname());
  }

  async connected(timeout: number, signal: AbortSignal | undefined): Promise<void> {
    const limit = new AbortController();
    const giveUp = () => limit.abort();
    const stopClock = after(timeout, giveUp);
    if (signal?.aborted) giveUp();
    signal?.addEventListener('abort', giveUp);
    try {
      await whenConnected(joiningOf(this.identity), this.meshes, this.#lazy, limit.signal);
      if (isHash(this.torchName)) this.#arrive(this.torchName, this.torchName);
      else if (this.torchName === WORLD) this.#arrive(WORLD, undefined);
      await this.#arrivals;
    } finally {
      stopClock();
      signal?.removeEventListener('abort', giveUp);
    }
  }

  prepare(call: CollectiveCall): PreparedCall {
    if (call.name === 'init' || call.name === 'newGroup') return this.#prepareMeeting(call.name);
    const programOf = plan(call, this.job.kernels);
    return { run: (arrays, _factor, timeout, observer) => this.#start(programOf(arrays), timeout, observer) };
  }

  prepareObjects(call: ObjectCall): PreparedCall {
    const { name, peer, tag } = call;
    const own = call.values.map((value) => pickle(name, value));
    const run: PreparedCall['run'] = (_arrays, _factor, timeout, observer) => {
      if (name === 'recvObject')
        return this.#recv(peer, tag, timeout, observer, (settle) => objectRecipient(call, settle));
      if (name !== 'sendObject') return this.#start(objectProgram(call, own), timeout, observer);
      return this.#send([encodeSize(own[0].length), own[0]], peer as number, tag, timeout, observer);
    };
    return { run };
  }

  prepareSparse(call: SparseCall): PreparedCall {
    const program = sparseProgram(call, CAPABILITIES.elementTypes!);
    return { run: (_arrays, _factor, timeout, observer) => this.#start(program, timeout, observer) };
  }

  readonly send: BackendGroup['send'] = (data, peer, tag, timeout, observer) =>
    this.#send([bytesOf(data)], peer, tag, timeout, observer);

  readonly recv: BackendGroup['recv'] = (data, sources, tag, timeout, observer) =>
    this.#recv(sources, tag, timeout, observer, (settle) => arrayRecipient(bytesOf(data), settle));

  cancel(ticket: Ticket, reason: string): void {
    this.#pending.cancel(ticket, reason);
  }

  abort(reason: string): void {
    this.#collectives.abort({ kind: 'aborted', ranks: [this.identity.rank], detail: reason });
  }

  abortNext(reason: string): void {
    this.#collectives.abortNext({ kind: 'aborted', ranks: [this.identity.rank], detail: reason });
  }

  /** With no goodbye on the wire, a member that has closed the group counts as lost too. */
  failure(): Failure | undefined {
    const fault = this.#collectives.fault ?? this.#losses.first;
    return fault && this.#pending.failureOf(fault);
  }

  subgroup(request: SubgroupRequest): BackendGroup {
    return new GlooGroup(this.job, request, torchNameOf(request, this.job));
  }

  traffic(peer: number): PeerTraffic {
    const pairs = this.meshes.map(({ pairs }) => pairs[peer]);
    return {
      transport: this.name,
      connected: pairs.some(({ waiting, loss }) => !waiting && !loss),
      bytesSent: pairs.reduce((sum, pair) => sum + pair.bytesSent, 0),
      bytesReceived: pairs.reduce((sum, pair) => sum + pair.bytesReceived, 0),
    };
  }

  async close(): Promise<void> {
    this.job.groups--;
    await Promise.all([this.#arrivals, ...this.meshes.map((mesh) => mesh.close(this.identity.timeout))]);
  }

  /** Torch's ranks have no barrier where a group is made, but they all count the calls of `new_group`. */
  #prepareMeeting(name: 'init' | 'newGroup'): PreparedCall {
    if (name === 'newGroup' && this.torchName !== WORLD) {
      throw unsupported(
        name,
        "numbers subgroups over the whole job, as torch does. Call the world's, or set localSync",
      );
    }
    const run: PreparedCall['run'] = (_arrays, _factor, _timeout, observer) => {
      const { fault } = this.#collectives;
      if (name === 'newGroup' && !fault) this.#arrive(`${++this.#newGroups}`, WORLD);
      observer.settle(fault && this.#pending.failureOf(fault), 0, 0);
      return 0;
    };
    return { run };
  }

  #arrive(group: string, among: string | undefined): void {
    if (!this.job.storeBarriers) return;
    // If the store is gone, so is the barrier.
    const arrival = this.job.keys.arrive(group, among, this.identity.ranks.length).catch(() => {});
    this.#arrivals = this.#arrivals.then(() => arrival);
  }

  #start(program: Program, timeout: number, observer: Observer): Ticket {
    return this.#pending.start(timeout, observer, (settle) => this.#collectives.add(program, settle));
  }

  /** A message fails with the group. */
  #startMessage(timeout: number, observer: Observer, begin: Parameters<Pending['start']>[2]): Ticket {
    const { fault } = this.#collectives;
    if (!fault) return this.#pending.start(timeout, observer, begin);
    observer.settle(this.#pending.failureOf(fault), 0, 0);
    return 0;
  }

  #meshOf(tag: number): Mesh {
    return this.meshes[tag % this.meshes.length];
  }

  #send(parts: Uint8Array[], peer: number, tag: number, timeout: number, observer: Observer): Ticket {
    return this.#startMessage(timeout, observer, (settle) =>
      send(this.#meshOf(tag).use(peer), tag, parts, () => this.#losses.timeout([peer]), settle),
    );
  }

  #recv(
    from: ObjectCall['peer'],
    tag: number,
    timeout: number,
    observer: Observer,
    to: (settle: Settle) => Recipient,
  ) {
    return this.#startMessage(timeout, observer, (settle) => {
      const mailbox =
        this.#mailboxes.get(tag) ??
        new Mailbox(this.identity.rank, this.#meshOf(tag), tag, () => {
          if (this.#mailboxes.get(tag) === mailbox) this.#mailboxes.delete(tag);
        });
      this.#mailboxes.set(tag, mailbox);
      const sources = from === -1 ? undefined : [from].flat();
      return mailbox.recv(sources, to(settle), this.#receives++, (awaited) => this.#losses.timeout(awaited));
    });
  }

  #lost(peer: number, device: number): void {
    const loss = this.meshes[device].pairs[peer].loss!;
    for (const [tag, mailbox] of this.#mailboxes) if (tag % this.meshes.length === device) mailbox.lost(peer);
    if (this.#failed || loss.kind === 'closed') return;
    this.#losses.add(peer, loss);
    this.#collectives.noteLoss();
  }

  /** Gloo has no message for a failure. Its ranks learn of one when their connections end. */
  #fail(fault: Fault): void {
    if (this.#failed) return;
    this.#failed = true;
    for (const mesh of this.meshes) void mesh.close(fault);
  }
}
