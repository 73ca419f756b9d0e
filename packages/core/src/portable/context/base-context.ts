import type { Executor } from '../../executor.js';
import type { Messenger } from '../../messenger.js';
import type { Address, Context, ContextOptions, Pair, UnboundBuffer } from '../../transport.js';
import { checkContextArguments, checkInteger, checkView, DEFAULT_TIMEOUT } from '../arguments.js';
import { ContextState } from './context-state.js';
import { BasePair } from './pair.js';
import { BaseUnboundBuffer } from './unbound-buffer.js';

/**
 * A whole {@link Context} on top of a {@link Messenger}: pairs, bound and unbound buffers, argument checks,
 * timeouts and signals.
 *
 * @example
 * ```ts
 * function createContext(rank: number, size: number, messenger: Messenger): Context {
 *   return new BaseContext(rank, size, messenger, { timeout: 60_000 });
 * }
 * ```
 */
export class BaseContext implements Context {
  /** This rank. */
  readonly rank: number;
  /** The number of ranks. */
  readonly size: number;
  readonly #state: ContextState;
  readonly #pairs = new Map<number, Pair>();

  /** Takes over the messenger, which {@link close} closes. Of the options, it uses `timeout`. */
  constructor(rank: number, size: number, messenger: Messenger, options: ContextOptions = {}) {
    checkContextArguments(rank, size, options);
    this.rank = rank;
    this.size = size;
    this.#state = new ContextState(rank, size, messenger, options.timeout ?? DEFAULT_TIMEOUT);
  }

  /** The messenger's executor, if it has one. */
  get executor(): Executor | undefined {
    return this.#state.messenger.executor;
  }

  /** The one address at which all peers reach this context. */
  address(): Address {
    return this.#state.messenger.address();
  }

  /** Makes the pair with another rank. There is one for each peer. */
  createPair(rank: number): Pair {
    checkInteger('rank', rank, 0, this.size - 1);
    this.#state.checkOpen('createPair');
    if (rank === this.rank) throw new RangeError(`Rank ${rank} needs no pair to send to itself`);
    if (this.#pairs.has(rank)) throw new RangeError(`There is a pair with rank ${rank} already: use getPair`);
    const pair = new BasePair(this.#state, rank);
    this.#pairs.set(rank, pair);
    return pair;
  }

  /** The pair with a rank, if it was made. */
  getPair(rank: number): Pair | undefined {
    return this.#pairs.get(checkInteger('rank', rank, 0, this.size - 1));
  }

  /** Wraps an array, without copying it, for transfers with any rank. */
  createUnboundBuffer(data: ArrayBufferView): UnboundBuffer {
    checkView('data', data);
    this.#state.checkOpen('createUnboundBuffer');
    return new BaseUnboundBuffer(this.#state, data);
  }

  /** Kills the remote keys and closes the messenger. Later calls give the same promise. */
  close(): Promise<void> {
    return this.#state.close();
  }
}
