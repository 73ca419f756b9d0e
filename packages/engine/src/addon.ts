import { randomBytes } from 'node:crypto';
import type { Failure, MessageObserver, Observer, PeerTraffic, Ticket } from '@allranks/core';
import { loadAddon } from '@allranks/core';
import { breakdownOf, standIns } from './breakdown.js';
import { secureTransfers, type Trial } from './transfers.js';
import { VERSION } from './version.js';

declare const kind: unique symbol;
type Handle<Kind> = { readonly [kind]: Kind };
export type LinkHandle = Handle<'link'>;
export type ContextHandle = Handle<'context'>;
export type ChannelHandle = Handle<'channel'>;
export type PlanHandle = Handle<'plan'>;
type CallHandle = Handle<'call'>;
type RankedHandle = ContextHandle | ChannelHandle | PlanHandle | CallHandle;
type View = ArrayBufferView;

/** How to make one of a pair's connections: on which link, and the peer's addresses to try. */
export interface Path {
  readonly link: LinkHandle;
  readonly addresses: readonly string[];
}

/**
 * How the start of an operation went: its ticket; 0 if it has settled, as the first row of the results;
 * nothing if that row would be all zeros; or the failure of an engine that has broken down.
 */
export type Started = Ticket | undefined | Failure;

/** The functions of the native engine. Those that give `Rows` have written that many to the results. */
export interface Addon {
  readonly kernels: string;
  /**
   * Gives whether it can hold the memory of a buffer that is detached. After a breakdown, `standIn` answers every
   * call that needs the engine.
   */
  start(
    seed: Uint8Array,
    results: Float64Array,
    onSettled: () => void,
    standIn: (name: keyof StandIns, first: never, cause: string) => unknown,
  ): boolean;
  readonly holdsThrough: Trial;
  /** The rank whose handle this is, if it is one. */
  rankOf(handle: RankedHandle | undefined): number | undefined;
  /** After a breakdown: lets go of all arrays, and tells `note` whose the pending operations are. */
  abandon(note: (ticket: Ticket, rank: number) => void): void;
  exit(orderly: boolean, linger: number): void;
  setSharing(crowded: boolean, canYield: boolean): void;
  /** Has the progress thread go on at once, for operations that no caller will drive. */
  handOver(): void;

  listen(
    table: unknown,
    namesAndValues: string[],
    identify: (buffer: object) => number,
  ): { handle: LinkHandle; name: string; address: string; domain: string };
  unlisten(link: LinkHandle): void;
  forgetArray(identity: number): void;

  newContext(
    rank: number,
    size: number,
    id: Uint8Array,
    generation: Uint8Array,
    key: Uint8Array,
    heartbeatTimeout: number,
    links: LinkHandle[],
  ): ContextHandle;
  setRoute(
    context: ContextHandle,
    peer: number,
    paths: readonly Path[],
    id: Uint8Array,
    key: Uint8Array,
    sameMachine: boolean,
    sameHost: boolean,
  ): void;
  connect(context: ContextHandle, peer: number, timeout: number): Started;
  disconnect(context: ContextHandle, peer: number): Started;
  closeContext(context: ContextHandle): Started;
  retireContext(context: ContextHandle): void;
  holdTimeouts(context: ContextHandle, held: boolean): void;
  losses(context: ContextHandle): Failure[];
  traffic(context: ContextHandle, peer: number): Omit<PeerTraffic, 'transport'>;

  /** Memory from a link that lends it, if the context has one. */
  allocate(context: ContextHandle, byteLength: number): ArrayBuffer | undefined;
  /** Has the links that register memory do so now. */
  enrol(context: ContextHandle, data: View): void;
  /** Asks for large pages behind an array. */
  willFill(data: View): void;

  openChannel(context: ContextHandle, id: number, ranks: readonly number[]): ChannelHandle;
  closeChannel(channel: ChannelHandle): void;
  abortChannel(channel: ChannelHandle, reason: string, sparesCalled: boolean): void;
  departed(channel: ChannelHandle): number[];
  channelFailure(channel: ChannelHandle): Failure | undefined;
  compile(channel: ChannelHandle, schedule: Float64Array): PlanHandle;
  releasePlan(plan: PlanHandle): void;
  run(
    plan: PlanHandle,
    factor: number,
    timeout: number,
    shortfall: number,
    first?: View,
    second?: View,
  ): Started;
  runList(
    plan: PlanHandle,
    factor: number,
    timeout: number,
    shortfall: number,
    arrays: readonly View[],
  ): Started;
  /** Reads the arguments of `runList` once. The handle holds the plan, but not the arrays' memory. */
  bind(
    plan: PlanHandle,
    factor: number,
    timeout: number,
    shortfall: number,
    arrays: readonly View[],
  ): CallHandle;
  /** The arrays are those that were bound, and must still have their memory. */
  runBound(call: CallHandle, arrays: readonly View[]): Started;
  send(channel: ChannelHandle, data: View, peer: number, slot: number, timeout: number): Started;
  /** With a number for `data`, it allocates for a message of up to that length. */
  recv(
    channel: ChannelHandle,
    data: View | number,
    sources: number | readonly number[],
    slot: number,
    timeout: number,
  ): Started;

  expose(context: ContextHandle, data: View): Uint8Array;
  conceal(context: ContextHandle, key: Uint8Array): void;
  put(context: ContextHandle, data: View, peer: number, key: Uint8Array, offset: number): Started;
  get(context: ContextHandle, data: View, peer: number, key: Uint8Array, offset: number): Started;

  drive(ticket: Ticket): Rows;
  block(ticket: Ticket, timeout: number): Rows;
  cancel(ticket: Ticket, reason: string): Rows;
  report(): Rows;
  /** The failure of the next row that has one. */
  takeFailure(): Failure;
  /** Calls back with the message of the next row that has one. */
  lendMessage(take: (message: Uint8Array) => void): void;
}
type Rows = number;

type Replaced = Exclude<keyof Addon, 'kernels' | 'start' | 'rankOf' | 'abandon'>;
/** What answers for the addon's functions after a breakdown. Each is given the first argument of the call. */
type StandIns = { [Name in Replaced]: (first: never) => ReturnType<Addon[Name]> };

// A row of the results: the ticket, how it ended, the source, the length.
const ROW = 4;
const FAILED = 1;
const BROUGHT_MESSAGE = 2;
const ROWS = 256;
const results = new Float64Array(ROW * ROWS);
const observers = new Map<Ticket, Observer>();

// How long an exit waits for the peers to take this rank's last messages, in milliseconds.
const EXIT_LINGER = 2000;

/** The native engine of this thread. It is set by {@link startEngine}. */
export let addon: Addon;
/** Whether on this runtime the engine can hold the memory of an array that is transferred. */
export let holdsMemory: boolean;

/** Loads the addon without starting it. */
export function loadEngine(): Addon {
  return loadAddon<Addon>(import.meta.url, 'engine', VERSION);
}

let newestRank = 0;
let afterBreakdown: StandIns | undefined;

/** Names the rank to blame for a breakdown where a call does not show it. */
export function noteRank(rank: number): void {
  newestRank = rank;
}

function failPending(cause: string): void {
  const ranks = new Map<Ticket, number>();
  addon.abandon((ticket, rank) => ranks.set(ticket, rank));
  for (const [ticket, observer] of observers) {
    observers.delete(ticket);
    observer.settle(breakdownOf(ranks.get(ticket) ?? newestRank, cause), 0, 0);
  }
}

function standIn(name: keyof StandIns, first: never, cause: string): unknown {
  afterBreakdown ??= standIns<RankedHandle>({
    cause,
    rankOf: (handle) => addon.rankOf(handle) ?? newestRank,
    failPending: () => failPending(cause),
  });
  return afterBreakdown[name](first);
}

/** Starts this thread's engine, unless it is running. */
export function startEngine(): void {
  if (addon) return;
  const loaded = loadEngine();
  const canHold = loaded.start(randomBytes(32), results, () => deliver(loaded.report()), standIn);
  // V8 keeps an addon's many exports in a dictionary, and would look each function up on every call.
  addon = { ...loaded };
  holdsMemory = canHold && secureTransfers(loaded.holdsThrough);
  // A rank that exits with an error has died, and says no goodbye.
  process.on('exit', (code) => loaded.exit(!code, EXIT_LINGER));
}

function lendMessage(observer: MessageObserver): void {
  addon.lendMessage((message) => observer.take(message));
}

function settle(observer: Observer, cell: number): void {
  const ending = results[cell + 1];
  if (ending === BROUGHT_MESSAGE) lendMessage(observer as MessageObserver);
  observer.settle(ending === FAILED ? addon.takeFailure() : undefined, results[cell + 2], results[cell + 3]);
}

/** Has `observer` told how the operation that was just started ends. */
export function observe(started: Started, observer: Observer): Ticket {
  if (typeof started !== 'number') {
    observer.settle(started, 0, 0);
    return 0;
  }
  if (started === 0) settle(observer, 0);
  else observers.set(started, observer);
  return started;
}

/** Tells the observers of the rows that the addon has written, and of all that did not fit. */
export function deliver(written: Rows): void {
  for (let rows = written; ; rows = addon.report()) {
    for (let cell = 0; cell < rows * ROW; cell += ROW) {
      const observer = observers.get(results[cell])!;
      observers.delete(results[cell]);
      settle(observer, cell);
    }
    if (rows < ROWS) return;
  }
}

/** Whether an operation's observer has yet to be told. */
export function isPending(ticket: Ticket): boolean {
  return observers.has(ticket);
}
