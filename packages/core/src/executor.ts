import type { Failure } from './failure.js';
import type { Call, Schedule } from './schedule.js';

/** Is told how an operation ended. */
export interface Observer {
  /**
   * Called exactly once, possibly before the call that starts the operation returns. From then on the
   * executor does not touch the operation's memory. It must not throw or call back into the executor.
   *
   * @param source - For a receive, the sender's rank in the group.
   * @param byteLength - For a receive, the length of the message.
   */
  settle(failure: Failure | undefined, source: number, byteLength: number): void;
}

/** Is told how a receive ended that brought no array. */
export interface MessageObserver extends Observer {
  /** Is lent the message, for this call only, just before it is told of the success. It must not throw. */
  take(message: Uint8Array): void;
}

/** Names a pending operation to its executor. 0 means that it settled before the call returned. */
export type Ticket = number;

/** Starts a collective whose arguments were given before. */
export type BoundRun = (observer: Observer) => Ticket;

/** A schedule that is ready to run on one channel, any number of times. */
export interface Plan {
  /** Frees the plan once the operations that use it have ended. */
  release(): void;
}

/**
 * One group's slot space on an {@link Executor}. Ranks in arguments are ranks of the group; ranks in a
 * {@link Failure} are ranks of the context. Timeouts are milliseconds from the call and may be `Infinity`.
 *
 * Collectives run one after the other, in the order of their calls. When one fails, so do all later ones and
 * all sends and receives, in the same way on every member, while earlier ones run to their end. The loss of a
 * member fails them all. A send or receive that times out, is cancelled or does not fit fails alone.
 *
 * A message is received, once and in order, exactly if its send succeeds. A receive that gives up leaves the whole
 * message for the next, and one whose sender gives up goes on waiting.
 */
export interface Channel {
  /** Prepares a schedule. */
  compile(schedule: Schedule, call: Call): Plan;
  /**
   * Starts the next collective. The list `arrays` is read during the call only, so it can be reused.
   *
   * @param factor - What `multiply` steps multiply by.
   * @param shortfall - See {@link Schedule.block}. The default is 0.
   */
  run(
    plan: Plan,
    arrays: readonly ArrayBufferView[],
    factor: number,
    timeout: number,
    observer: Observer,
    shortfall?: number,
  ): Ticket;
  /** Does once what every {@link run} with these arguments would, if that gains. No array may lie in a resizable buffer. */
  bind?(
    plan: Plan,
    arrays: readonly ArrayBufferView[],
    factor: number,
    timeout: number,
    shortfall: number,
  ): BoundRun | undefined;
  /** Sends a message. Messages to one peer on one slot (an integer below 2^48) arrive in order. */
  send(data: ArrayBufferView, peer: number, slot: number, timeout: number, observer: Observer): Ticket;
  /**
   * Receives the next message on a slot from one rank, from any of several, or from any at all (-1).
   * A message longer than `data` is dropped and is a `mismatch`.
   */
  recv(
    data: ArrayBufferView,
    sources: number | readonly number[],
    slot: number,
    timeout: number,
    observer: Observer,
  ): Ticket;
  /** Like {@link recv}, for a message of any length, in memory that the executor allocates. */
  recvUnsized?(
    sources: number | readonly number[],
    slot: number,
    timeout: number,
    observer: MessageObserver,
  ): Ticket;
  /** The failure that ended this channel, if one has. */
  failure(): Failure | undefined;
  /** The members that are known to have closed the channel, also after it failed, as ranks of the context. */
  departed?(): number[];
  /** Fails the channel on every member. */
  abort(reason: string): void;
  /** Like {@link abort}, but the collectives that this rank has called so far run to their end. */
  abortNext?(reason: string): void;
  /** Fails what is still pending as `closed`, and tells the members that this rank has left. */
  close(): void;
}

/** What has passed between this rank and one peer, on all channels, headers included. */
export interface PeerTraffic {
  /** The name of the transport that carries the pair. */
  readonly transport: string;
  /** Whether the pair has a connection now. */
  readonly connected: boolean;
  /** Bytes sent. */
  readonly bytesSent: number;
  /** Bytes received. */
  readonly bytesReceived: number;
}

/** Runs schedules and point-to-point messages over one context. Pending work keeps the process alive. */
export interface Executor {
  /**
   * If set, transferring an array that it has in use would crash the process on this runtime. Groups then give it
   * copies, and so must any other caller whose arrays could be transferred.
   */
  readonly needsCopies?: boolean;
  /** Whether it knows {@link Schedule.block}, so that one plan can serve a range of lengths. */
  readonly shortens?: boolean;
  /** Zeroed memory that it moves with fewer copies, or nothing if plain memory is as good. It outlives the executor. */
  allocate?(byteLength: number): ArrayBuffer | undefined;
  /** Says that a new array is about to be written whole. It is a chance to make the first touch of its pages cheaper. */
  willFill?(array: Uint8Array): void;
  /**
   * Opens a group's slot space. Nothing is sent, and messages that came early are kept.
   *
   * @param id - An integer from 1 to 2^53 - 1, the same on every member and never used again.
   * @param ranks - The members as ranks of the context, in group order. This rank is one of them.
   */
  openChannel(id: number, ranks: readonly number[]): Channel;
  /** Says that the caller now waits for this operation. The executor may work on it here, briefly. */
  drive(ticket: Ticket): void;
  /** Blocks the thread until the operation has settled or `timeout` has passed. Only native executors can. */
  block?(ticket: Ticket, timeout: number): void;
  /**
   * Withdraws a send or receive, or aborts the channel from a collective on, unless it has settled. A send whose
   * last bytes are on their way succeeds instead.
   */
  cancel(ticket: Ticket, reason: string): void;
  /** While held, no operation's clock runs. Calls nest. */
  holdTimeouts(held: boolean): void;
  /** The ranks of the context that are known to be gone, each with the cause. */
  losses(): Failure[];
  /** The counters of one pair. */
  traffic(peer: number): PeerTraffic;
}
