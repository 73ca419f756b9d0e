import type { Observer } from '../../executor.js';
import type { Envelope } from './frame.js';

/** Where the bytes of a message go. A `Uint8Array` is one. */
export interface Destination {
  readonly length: number;
  /** Is given the message in order, in chunks. It throws if the memory is no longer there. */
  set(bytes: Uint8Array, at: number): void;
}

/** A send, a put, or the reply to a peer's get. For the last two, the envelope names a window. */
export class Outgoing {
  stage: 'queued' | 'offered' | 'streaming' | 'flushing' = 'queued';
  id = 0;
  sent = 0;
  readonly size: number;

  constructor(
    readonly kind: 'send' | 'put' | 'reply',
    readonly peer: number,
    readonly envelope: Envelope,
    readonly data: Uint8Array,
  ) {
    this.size = data.length;
  }
}

/** A receive, or a get. The sources of a `recvAny` are all members, so this rank was not named among them. */
export class Incoming {
  /** -1 until the sender is known. */
  peer: number;
  id = 0;
  /** The room in the destination, until the length of the message is known. */
  size: number;
  received = 0;

  constructor(
    readonly kind: 'recv' | 'recvAny' | 'get',
    readonly sources: readonly number[],
    readonly envelope: Envelope,
    readonly destination: Destination,
  ) {
    this.peer = kind === 'get' ? sources[0] : -1;
    this.size = destination.length;
  }
}

export type Transfer = Outgoing | Incoming;

/** Called once, possibly before the call that starts the transfer returns. It may start other transfers. */
export type Done = Observer['settle'];
