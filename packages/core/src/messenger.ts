import type { Executor } from './executor.js';
import type { Address, ConnectOptions } from './transport.js';

/** What a receive took. */
export interface Receipt {
  /** The sender's rank. */
  readonly source: number;
  /** The length of the message. */
  readonly byteLength: number;
}

/** Memory that peers can reach by key. */
export interface Window {
  /** Names the memory to the `put` and `get` of a peer's messenger. */
  readonly key: Uint8Array;
  /** Kills the key. Once this returns, no peer's access touches the memory. */
  release(): void;
}

/**
 * The primitives from which `BaseContext` builds pairs and buffers. Arguments are checked before they get
 * here, and a peer may be this rank itself. Transfers have no deadline of their own: when `signal` aborts,
 * they are withdrawn and reject. A promise settles only when its memory is no longer in use, and a pending
 * one keeps the process alive.
 */
export interface Messenger {
  /** See {@link Context.executor}. */
  readonly executor?: Executor;
  /** The one address at which all peers reach this context. */
  address(): Address;
  /** See {@link Pair.connect}. */
  connect(peer: number, address: Uint8Array, options: ConnectOptions & { timeout: number }): Promise<void>;
  /** See {@link Pair.close}. */
  disconnect(peer: number): Promise<void>;
  /** Sends one message. */
  send(data: Uint8Array, peer: number, slot: number, signal: AbortSignal): Promise<void>;
  /** Receives one message. It fails as soon as one of `sources` is lost, or all of them have left. */
  recv(data: Uint8Array, sources: readonly number[], slot: number, signal: AbortSignal): Promise<Receipt>;
  /** Opens memory to the peers. */
  expose(data: Uint8Array): Window;
  /** Writes `data` into a peer's window, and resolves when it is there. */
  put(data: Uint8Array, peer: number, key: Uint8Array, offset: number, signal: AbortSignal): Promise<void>;
  /** Fills `data` from a peer's window. */
  get(data: Uint8Array, peer: number, key: Uint8Array, offset: number, signal: AbortSignal): Promise<void>;
  /** See {@link Context.close}. */
  close(): Promise<void>;
}
