import type { Failure } from '../../failure.js';

/** What carries one rank's frames: streams, memory, or another context's unbound buffers. */
export interface Link {
  /** The transport's name. */
  readonly name: string;
  /** The pair with this peer is needed and has no sink. */
  need(peer: number): void;
  /** The pair with this peer has ended. */
  ended(peer: number, failure: Failure): void;
  /** Whether its input comes by the event loop, and this rank has a core to spend on keeping that awake. */
  mayPoll?(): boolean;
  /** A channel was opened. */
  opened?(members: readonly number[]): void;
  /** The first transfer has started, or the last has ended. */
  busy?(busy: boolean): void;
}

/** Takes frames to one peer, in order. */
export interface FrameSink {
  /** Whether bulk data is welcome. When that becomes true again, the sink calls its pair's `pump`. */
  isWritable(): boolean;
  /** Calls `sent` once closing would no longer lose the frame. */
  write(frame: Buffer, sent?: () => void): void;
  /** Like `write`, for frames as headers and payloads by turns. Their memory is lent for the call only. */
  writeLent?(pieces: readonly Uint8Array[], sent?: () => void): void;
}
