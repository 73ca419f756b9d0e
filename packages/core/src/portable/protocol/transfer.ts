import type { Failure } from '../../failure.js';
import type { Envelope } from './frame.js';
import type { PairProtocol } from './pair-protocol.js';

/** Called once, possibly before the call that starts the transfer returns. It may start other transfers. */
export type Done = (failure: Failure | undefined, source: number, byteLength: number) => void;

/** Where the bytes of a message go. */
export interface Destination {
  readonly capacity: number;
  /** Is given the message in order, in chunks. It throws if the memory is no longer there. */
  write(bytes: Uint8Array, at: number): void;
}

export const into = (data: Uint8Array): Destination => ({
  capacity: data.length,
  write: (bytes, at) => data.set(bytes, at),
});

/** A send, a put, or the reply to a peer's get. For the last two, the envelope names a window. */
export class Outgoing {
  stage: 'queued' | 'offered' | 'streaming' | 'flushing' = 'queued';
  id = 0;
  sent = 0;
  readonly size: number;

  constructor(
    readonly kind: 'send' | 'put' | 'reply',
    readonly pair: PairProtocol,
    readonly envelope: Envelope,
    readonly data: Uint8Array,
    readonly done: Done,
  ) {
    this.size = data.length;
  }
}

/** A receive, or a get. */
export class Incoming {
  /** Set once the sender is known. */
  pair: PairProtocol | undefined;
  id = 0;
  size = 0;
  received = 0;

  constructor(
    readonly sources: readonly number[],
    readonly envelope: Envelope,
    readonly destination: Destination,
    readonly done: Done,
    /** The sources are all members, so this rank is among them without having been named. */
    readonly fromAnyone = false,
  ) {}
}

export type Transfer = Outgoing | Incoming;
