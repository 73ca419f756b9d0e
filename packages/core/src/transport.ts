import type { Executor } from './executor.js';

/** Limits on a wait. */
export interface WaitOptions {
  /** Milliseconds. Defaults to the context's timeout. */
  timeout?: number;
  /** Ends the wait, which rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Options of {@link Pair.connect}. */
export interface ConnectOptions extends WaitOptions {
  /**
   * Only note the address now, and connect when either end first uses the pair. With no group, a lazy pair to a host
   * that takes no dials may have no connection to ask through, and then connects once that end uses it.
   */
  lazy?: boolean;
}

/** What every transport is told when it makes a device. Each adds options of its own. */
export interface DeviceOptions {
  /** Whether peers are all on this `host` (the default), or may be anywhere on the `network`. */
  reach?: 'host' | 'network';
  /** An address of this host that peers are likely to reach, such as the one that reaches the store. */
  localAddress?: string;
}

/** Options of {@link Device.createContext}. */
export interface ContextOptions {
  /** The default for connecting and for waits, in milliseconds. Defaults to 600,000. */
  timeout?: number;
  /** What peers must prove that they know, besides the token in this rank's address. It is never sent. */
  secret?: string;
  /** Tells this job's connections from those of another or an earlier one. The same on all ranks. */
  generation?: string;
  /**
   * After how many milliseconds without an answer a peer counts as lost. `Infinity` turns it off. Defaults to
   * 30,000, or on a transport in JavaScript, where a blocked event loop gives no answer, to `timeout` if longer.
   */
  heartbeatTimeout?: number;
}

/** This process's attachment to a medium: one listener, however many pairs it serves. */
export interface Device {
  /** Makes this rank's view of a set of `size` ranks. */
  createContext(rank: number, size: number, options?: ContextOptions): Context;
  /**
   * Makes one device out of this one and another, if it can. Each of its pairs uses the first of the two
   * that reaches the peer, and closing it closes both.
   */
  combine?(fallback: Device): Device | undefined;
  /**
   * Makes one device out of this one and others of its transport, each on another network interface, if it can. Each
   * of its pairs spreads its bytes over all of them, and closing it closes them all. Two ends use as many interfaces
   * as both have. A striped pair streams everything, also where the link has direct puts and gets.
   */
  stripe?(others: readonly Device[]): Device | undefined;
  /** Closes the device's contexts, then stops listening. */
  close(): Promise<void>;
}

/** One rank's connections to a set of ranks. A rank can send to itself without a pair. */
export interface Context {
  /** This rank. */
  readonly rank: number;
  /** The number of ranks. */
  readonly size: number;
  /** Runs whole schedules, where the transport can. Others are served by `createPortableExecutor`. */
  readonly executor?: Executor;
  /** One address that every peer can connect to, where there is one. It keeps the store's load linear. */
  address?(): Address;
  /** Makes the pair with a rank. There is one for each peer. */
  createPair(rank: number): Pair;
  /** The pair with a rank, if it was made. */
  getPair(rank: number): Pair | undefined;
  /** Wraps an array, without copying it, for transfers with any rank. */
  createUnboundBuffer(data: ArrayBufferView): UnboundBuffer;
  /** Delivers what was sent, says goodbye to the peers, and rejects what is still pending. */
  close(): Promise<void>;
}

/** Where the other end of a pair must connect. */
export interface Address {
  /** What to hand to the peer's {@link Pair.connect}. It holds a token: keep it within the job. */
  bytes(): Uint8Array;
  /** For people to read. It leaves out the token. */
  toString(): string;
}

/** One place at which a device can be reached. */
export interface Candidate {
  /** What a peer dials. */
  readonly address: string;
  /** Whether it is good only for peers on the same host, which try it first, or for all. */
  readonly scope: 'host' | 'network';
}

/** The connection between two ranks. */
export interface Pair {
  /** This end's address. */
  address(): Address;
  /** Connects to the other end, which must do the same with this end's address. */
  connect(address: Uint8Array, options?: ConnectOptions): Promise<void>;
  /** Binds an array for writing into the peer's receive buffer of the same slot. */
  createSendBuffer(slot: number, data: ArrayBufferView): Buffer;
  /** Binds an array for the peer's send buffer of the same slot to write into. */
  createRecvBuffer(slot: number, data: ArrayBufferView): Buffer;
  /** Says goodbye and ends the connection. */
  close(): Promise<void>;
}

/** An array that is bound to one pair and slot. Offsets and lengths are in bytes. */
export interface Buffer {
  /** Starts writing a range of this buffer, by default all of it, into the peer's at `remoteOffset`. */
  send(offset?: number, length?: number, remoteOffset?: number): void;
  /** Waits for the oldest send that has not been waited for. */
  waitSend(options?: WaitOptions): Promise<void>;
  /** Waits until one more of the peer's sends has landed. */
  waitRecv(options?: WaitOptions): Promise<void>;
  /** Ends the binding. The peer can no longer write into the array. */
  release(): void;
}

/**
 * An array that can be sent to or received from any rank. Offsets and lengths are in bytes and default to
 * the rest of the array. A slot is an integer on which both ends agree; those from 2^48 up are the
 * library's. Messages between two ranks on one slot arrive in order.
 *
 * Each wait belongs to the oldest transfer that has not been waited for. A wait that times out or is
 * aborted withdraws its transfer, so once a wait has settled that transfer no longer touches the array.
 */
export interface UnboundBuffer {
  /** Starts a send. */
  send(dst: number, slot: number, offset?: number, nbytes?: number): void;
  /** Starts a receive, of a message of at most `nbytes`, from one rank or from the first of several. */
  recv(src: number | readonly number[], slot: number, offset?: number, nbytes?: number): void;
  /** Opens the array to `put` and `get` by whoever is given the key, until {@link release}. */
  remoteKey(): Uint8Array;
  /** Starts writing into a key's array. `waitSend` settles when the bytes are there. */
  put(key: Uint8Array, slot: number, offset: number, remoteOffset: number, nbytes: number): void;
  /** Starts reading from a key's array. `waitRecv` settles when the bytes are here. */
  get(key: Uint8Array, slot: number, offset: number, remoteOffset: number, nbytes: number): void;
  /** Waits for a send or put, and gives the peer's rank. */
  waitSend(options?: WaitOptions): Promise<number>;
  /** Waits for a receive or get, and gives the peer's rank. */
  waitRecv(options?: WaitOptions): Promise<number>;
  /** Kills the remote key, if there is one. */
  release(): void;
}

/** What a transport says of itself, so that the library can choose and combine transports that it does not know. */
export interface TransportTraits {
  /**
   * The backend `'auto'` prefers higher ones, and never takes `-Infinity`. Defaults to 0, which is below those of
   * allranks: shm has 400, tcp 300, uv 200 and net 100. Those win a tie.
   */
  readonly priority?: number;
  /**
   * Whether it connects only the ranks of one `host`, or any on the `network`, which is the default. With `host`, the
   * algorithms for shared memory are chosen.
   */
  readonly reach?: 'host' | 'network';
  /** Whether it takes the option `iface`. Where a user names several, it makes a device for each, to {@link Device.stripe}. */
  readonly takesInterfaces?: boolean;
  /** Whether it only stands in for faster ones. Where `'auto'` ends on it, one line on stderr says why. */
  readonly lastResort?: boolean;
}

/** A kind of device, as the registry knows it. */
export interface Transport {
  /** What users pass as `backend`. Letter case does not matter. */
  readonly name: string;
  /** Its priority, its reach and whether it takes interfaces. */
  readonly traits?: TransportTraits;
  /** `true` if it can run here. Otherwise `false` or, better, a sentence that says why not and what to do. */
  isAvailable(): boolean | string | Promise<boolean | string>;
  /** Makes a device. `options` holds the user's options for this transport too, unchecked. */
  createDevice(options: DeviceOptions & Readonly<Record<string, unknown>>): Device | Promise<Device>;
}
