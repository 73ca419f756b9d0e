import type { Observer } from '../../executor.js';
import { type Place, Queue } from '../queue.js';
import type { Envelope, Header } from './frame.js';

/**
 * Whether an array still has its first `size` bytes. Its length does not tell: in Node.js 20 and 22, optimised code that
 * has seen a resizable buffer goes on reading the length that a detached array had.
 */
export const reaches = (array: Uint8Array, size: number): boolean =>
  size === 0 || array[size - 1] !== undefined;

/** Where the bytes of a message go. A `Uint8Array` is one. */
export interface Destination {
  readonly length: number;
  /** Is given the message in order, in chunks. It throws if the memory is no longer there. */
  set(bytes: Uint8Array, at: number): void;
}

/** Called once, possibly before the call that starts the transfer returns. It may start other transfers. */
export type Done = Observer['settle'];

abstract class BaseTransfer {
  id = 0;
  done: Done | undefined;
  /** Its place among the pending transfers, while it is one. */
  indexed: Place | undefined;
  /** Its place in the queue of its pair in which it waits. */
  queued: Place | undefined;

  get pending(): boolean {
    return this.indexed !== undefined;
  }
}

/** A send, a put, or the reply to a peer's get. For the last two, the envelope names a window. */
export class Outgoing extends BaseTransfer {
  stage: 'queued' | 'offered' | 'streaming' | 'flushing' = 'queued';
  sent = 0;
  readonly size: number;
  /** Only a point-to-point send has one. */
  backlog: Backlog | undefined;

  constructor(
    readonly kind: 'send' | 'put' | 'reply',
    readonly peer: number,
    readonly envelope: Envelope,
    readonly data: Uint8Array,
  ) {
    super();
    this.size = data.length;
  }
}

/** A receive, or a get. The sources of a `recvAny` are all members, so this rank was not named among them. */
export class Incoming extends BaseTransfer {
  /** -1 while the sender is not known. */
  peer: number;
  readonly room: number;
  /** The length of the message, once the sender is known. */
  size: number;
  /** How much of a get has come. */
  received = 0;
  /** The lines of its sources. It keeps its place in each until it ends, also while it is matched. */
  readonly lines: { readonly line: Line; readonly place: Place }[] = [];
  /** What is being streamed to it. */
  arrival: Arrival | undefined;
  /** What a receive with no destination has taken. It is good only until `done` returns. */
  message: Uint8Array | undefined;

  /** @param destination - Without one, it takes a message of any length. */
  constructor(
    readonly kind: 'recv' | 'recvAny' | 'get',
    readonly sources: readonly number[],
    readonly envelope: Envelope,
    readonly destination?: Destination,
  ) {
    super();
    this.peer = kind === 'get' ? sources[0] : -1;
    this.room = destination?.length ?? Infinity;
    this.size = destination?.length ?? 0;
  }
}

export type Transfer = Outgoing | Incoming;

/** A message that has come or is coming, or an offer of one. */
export class Arrival {
  stage: 'offered' | 'streaming' | 'complete';
  received = 0;
  /** Of the messages that a receive could take, it takes the one with the lowest. */
  turn = 0;
  /** What it is being streamed to. */
  receive: Incoming | undefined;
  /** Its place among the arrivals, while it is one. */
  indexed: Place | undefined;
  /** Its place in its line. */
  queued: Place | undefined;

  /** @param payload - The executor's own memory for it. One that is streamed into a receive's array has none. */
  constructor(
    readonly peer: number,
    readonly envelope: Header,
    public payload?: Uint8Array,
  ) {
    this.stage = payload ? 'complete' : 'offered';
  }
}

/** At the receiver, the messages from one sender on one slot, and the receives that would take them. */
export class Line {
  readonly arrivals = new Queue<Arrival>();
  readonly receives = new Queue<Incoming>();

  get idle(): boolean {
    return this.arrivals.idle && this.receives.idle;
  }

  /** What a receive can take now. A message that is being streamed holds back those behind it. */
  get next(): Arrival | undefined {
    const { first } = this.arrivals;
    return first?.stage === 'streaming' ? undefined : first;
  }
}

/** At the sender, the sends to one peer on one slot that the peer has not heard of. */
export class Backlog {
  readonly sends = new Queue<Outgoing>();
  /** How many earlier ones were offered and have not been written to their end. */
  offers = 0;
  /** Whether it is among those that the pair will look at. */
  awake = false;

  get idle(): boolean {
    return this.sends.idle && this.offers === 0;
  }
}
