import { createHash, createHmac, randomBytes } from 'node:crypto';
import {
  type Address,
  type ConnectOptions,
  type ContextOptions,
  DistBackendError,
  failureToError,
  type Messenger,
  type Receipt,
  type Ticket,
  type Window,
} from '@allranks/core';
import {
  addon,
  type ChannelHandle,
  type ContextHandle,
  deliver,
  noteRank,
  observe,
  type Started,
} from './addon.js';
import { type AddressFields, LinkAddress, parseAddress } from './link-address.js';
import { NativeExecutor } from './native-executor.js';
import { Neighbours, type Place } from './neighbours.js';
import { checkExposable, readable, writing } from './resizable.js';
import { findRoute, type OpenLink } from './route.js';

const LOW_LEVEL_CHANNEL = 0;
const DEFAULT_HEARTBEAT_TIMEOUT = 30_000;

/** How many milliseconds this thread polls for a transfer, before the progress thread takes over. */
const POLL_TIME = 0.2;

/** The pending operations of this thread's messengers. */
const pending = new Set<Ticket>();
let newest: Ticket = 0;
let pollPlanned = false;

/**
 * Starting an operation claims the engine for this thread, even if it ends at once, and the progress thread
 * naps through a claim. No caller drives a messenger's operations, so this does, once the event loop is free.
 */
function planPoll(): void {
  if (pollPlanned || pending.size === 0) return;
  pollPlanned = true;
  setImmediate(() => {
    pollPlanned = false;
    const [oldest] = pending;
    const ticket = pending.has(newest) ? newest : oldest;
    if (ticket === undefined) return;
    deliver(addon.block(ticket, POLL_TIME));
    // A block that runs out hands over by itself. One that ends well keeps the claim.
    if (!pending.has(ticket)) planPoll();
  });
}

/** One context of the native engine. */
export class NativeMessenger implements Messenger {
  readonly executor: NativeExecutor;
  private readonly context: ContextHandle;
  private readonly channel: ChannelHandle;
  private readonly fields: AddressFields;
  private readonly secret: string;
  private readonly transports = new Map<number, string>();
  private readonly neighbours: Neighbours;

  constructor(
    rank: number,
    size: number,
    options: ContextOptions,
    private readonly links: readonly OpenLink[],
    private readonly place: Place,
    private readonly onClosed: () => void,
  ) {
    const id = randomBytes(16);
    const token = randomBytes(16).toString('hex');
    this.secret = options.secret ?? '';
    const endpoints = links.map(({ handles: _, ...endpoint }) => endpoint);
    this.fields = {
      rank,
      id: id.toString('hex'),
      token,
      ...place,
      links: endpoints,
    };
    const generation = createHash('sha256')
      .update(options.generation ?? '')
      .digest()
      .subarray(0, 16);
    const heartbeat = options.heartbeatTimeout ?? DEFAULT_HEARTBEAT_TIMEOUT;
    const handles = links.flatMap((link) => link.handles);
    noteRank(rank);
    this.context = addon.newContext(rank, size, id, generation, this.keyFor(token), heartbeat, handles);
    this.channel = addon.openChannel(this.context, LOW_LEVEL_CHANNEL, [...Array(size).keys()]);
    this.neighbours = new Neighbours(place.cpu);
    this.transports.set(rank, 'self');
    this.executor = new NativeExecutor(this.context, (peer) => this.transports.get(peer) ?? links[0].name);
  }

  address(): Address {
    return new LinkAddress(this.fields);
  }

  async connect(
    peer: number,
    address: Uint8Array,
    options: ConnectOptions & { timeout: number },
  ): Promise<void> {
    if (!this.transports.has(peer)) this.route(peer, parseAddress(address, peer));
    if (options.lazy) return;
    await this.run(`connecting to rank ${peer}`, options.signal, () =>
      addon.connect(this.context, peer, options.timeout),
    );
  }

  async disconnect(peer: number): Promise<void> {
    await this.run(`closing the pair with rank ${peer}`, undefined, () =>
      addon.disconnect(this.context, peer),
    );
  }

  async send(data: Uint8Array, peer: number, slot: number, signal: AbortSignal): Promise<void> {
    await this.run(`send to rank ${peer} on slot ${slot}`, signal, () =>
      addon.send(this.channel, readable(data), peer, slot, Infinity),
    );
  }

  recv(data: Uint8Array, sources: readonly number[], slot: number, signal: AbortSignal): Promise<Receipt> {
    const subject = `recv from rank ${sources.join(' or ')} on slot ${slot}`;
    return writing(data, subject, (target) =>
      this.run(subject, signal, () => addon.recv(this.channel, target, sources, slot, Infinity)),
    );
  }

  expose(data: Uint8Array): Window {
    checkExposable(data);
    try {
      const key = addon.expose(this.context, data);
      return { key: Uint8Array.from(key), release: () => addon.conceal(this.context, key) };
    } catch (cause) {
      if (cause instanceof DistBackendError) throw cause;
      const message = `Rank ${this.fields.rank} cannot make a remote key: ${(cause as Error).message}`;
      throw new DistBackendError(message, { code: 'ERR_DIST_RESOURCES', cause });
    }
  }

  async put(
    data: Uint8Array,
    peer: number,
    key: Uint8Array,
    offset: number,
    signal: AbortSignal,
  ): Promise<void> {
    await this.run(`put to rank ${peer}`, signal, () =>
      addon.put(this.context, readable(data), peer, key, offset),
    );
  }

  async get(
    data: Uint8Array,
    peer: number,
    key: Uint8Array,
    offset: number,
    signal: AbortSignal,
  ): Promise<void> {
    const subject = `get from rank ${peer}`;
    await writing(data, subject, async (target) => {
      await this.run(subject, signal, () => addon.get(this.context, target, peer, key, offset));
      return { byteLength: target.length };
    });
  }

  async close(): Promise<void> {
    await this.run('close', undefined, () => addon.closeContext(this.context));
    addon.retireContext(this.context);
    this.neighbours.leave();
    this.onClosed();
  }

  private keyFor(token: string): Uint8Array {
    return createHmac('sha256', this.secret).update(`allranks pair ${token}`).digest();
  }

  private route(peer: number, theirs: AddressFields): void {
    const { transport, paths } = findRoute(this.links, this.fields, theirs);
    const sameMachine = theirs.machine === this.fields.machine;
    const id = Buffer.from(theirs.id, 'hex');
    addon.setRoute(
      this.context,
      peer,
      paths,
      id,
      this.keyFor(theirs.token),
      sameMachine,
      theirs.host === this.fields.host,
    );
    this.transports.set(peer, transport);
    if (sameMachine)
      this.neighbours.add(theirs.cpu ?? this.place.cpu, theirs.scheduling === this.fields.scheduling);
  }

  private run(subject: string, signal: AbortSignal | undefined, start: () => Started): Promise<Receipt> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const cancel = () => deliver(addon.cancel(ticket, 'its wait ended'));
      let ticket: Ticket = 0;
      ticket = observe(start(), {
        settle: (failure, source, byteLength) => {
          if (pending.delete(ticket)) signal?.removeEventListener('abort', cancel);
          if (!failure) resolve({ source, byteLength });
          else if (signal?.aborted && failure.kind === 'cancelled') reject(signal.reason);
          else reject(failureToError(failure, `Rank ${this.fields.rank}: ${subject}`));
        },
      });
      if (ticket !== 0) {
        signal?.addEventListener('abort', cancel);
        pending.add(ticket);
        newest = ticket;
      }
      planPoll();
    });
  }
}
