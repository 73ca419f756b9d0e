import type { Store } from '@allranks/core';

/** Options of `init`. */
export interface InitOptions {
  /**
   * A transport's name in any letter case, several in order of preference, as a list or with commas, or the name
   * of a whole backend. Defaults to `ALLRANKS_BACKEND`, else `'auto'`: the installed transports by their priority,
   * or only the encrypted one where TLS is configured.
   */
  backend?: string | readonly string[];
  /**
   * Where the ranks meet: `env://` (the default), `tcp://host:port`, `file:///path` or `redis://host:port`.
   * Each takes `?rank=&world_size=`, and Redis `namespace=` too. `env://` is `ALLRANKS_STORE` if that is set.
   */
  initMethod?: string | URL;
  /** A store to meet in, in place of `initMethod`. It stays the caller's to close. */
  store?: Store;
  /** This process's rank. Defaults to what the launcher says. */
  rank?: number;
  /** The number of ranks. Defaults to what the launcher says, and with no launcher to 1. */
  worldSize?: number;
  /**
   * Asks to join the running group of this `name` at this store, with no rank or size. The members admit it with
   * `grow`. Defaults to `ALLRANKS_LATE`.
   */
  late?: boolean;
  /** Milliseconds, for joining and for each operation. Defaults to 600,000. */
  timeout?: number;
  /**
   * After how many milliseconds without a sign of life a rank counts as lost. A blocked event loop still
   * gives signs on native transports. Defaults to `ALLRANKS_HEARTBEAT_TIMEOUT`, else 30,000, or on a transport in
   * JavaScript `timeout` if that is longer. `Infinity` turns it off.
   */
  heartbeatTimeout?: number;
  /** The group's name, the same on all ranks. A process may be in several. Defaults to `'default'`. */
  name?: string;
  /** Whether all pairs connect while joining, or each on first use. Defaults to eager up to 32 ranks. */
  connect?: 'eager' | 'lazy';
  /** What ranks must prove to each other that they know. Defaults to `ALLRANKS_SECRET`. */
  secret?: string;
  /** Ends the attempt to join, which rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Options for each transport or backend, by its name. */
  transports?: Readonly<Record<string, object | undefined>>;
}
