import type { DistErrorCode } from './error-codes.js';

/** What the constructor of a {@link DistError} takes besides its message. */
export interface DistErrorOptions {
  /** Replaces the class's default code. */
  code?: DistErrorCode;
  /** The global ranks at fault. */
  ranks?: readonly number[];
  /** The error that led to this one. */
  cause?: unknown;
}

// Each class leaves a mark under a global symbol and `instanceof` looks for the mark, so an error from one
// installed copy of this package is recognised by the classes of another.
const MARK = Symbol.for('allranks.error.mark');

function describe(type: typeof DistError, name: string): void {
  const mark = Symbol.for(`allranks.error.${name}`);
  Object.defineProperty(type, MARK, { value: mark });
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type.prototype, 'name', { value: name, writable: true, configurable: true });
}

/**
 * The base of every failure that is not a wrong argument.
 *
 * @example
 * ```ts
 * try {
 *   await world.barrier();
 * } catch (error) {
 *   if (error instanceof DistError) console.error(error.code, 'caused by ranks', error.ranks);
 * }
 * ```
 */
export class DistError extends Error {
  /** A stable name for the kind of failure. The troubleshooting guide lists them. */
  readonly code: DistErrorCode;
  /** The global ranks at fault, ascending. Empty when no rank is to blame. */
  readonly ranks: readonly number[];

  /** Makes an error whose code is `ERR_DIST` unless `options` gives another. */
  constructor(message: string, options: DistErrorOptions = {}) {
    super(message, 'cause' in options ? { cause: options.cause } : undefined);
    this.code = options.code ?? 'ERR_DIST';
    this.ranks = [...new Set(options.ranks)].sort((a, b) => a - b);
  }

  /** Recognises errors made by any installed copy of `@allranks/core`. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore-start lint/complexity/noThisInStatic: `this` is the subclass on the right of `instanceof`
    const mark: unknown = Object.getOwnPropertyDescriptor(this, MARK)?.value;
    if (typeof mark !== 'symbol') return Function.prototype[Symbol.hasInstance].call(this, value);
    // biome-ignore-end lint/complexity/noThisInStatic: see above
    return typeof value === 'object' && value !== null && mark in value;
  }
}

/**
 * A peer died, left, fell silent, could not be reached or broke the protocol. With `ERR_DIST_EXPELLED` this rank was the
 * silent one, and `ranks` holds a rank that gave up on it.
 */
export class DistNetworkError extends DistError {
  /** Makes an error whose code is `ERR_DIST_NETWORK` unless `options` gives another. */
  constructor(message: string, options?: DistErrorOptions) {
    super(message, { code: 'ERR_DIST_NETWORK', ...options });
  }
}

/** An operation or a wait ran out of time. `ranks` are those that had not entered it. */
export class DistTimeoutError extends DistError {
  /** Makes an error whose code is `ERR_DIST_TIMEOUT` unless `options` gives another. */
  constructor(message: string, options?: DistErrorOptions) {
    super(message, { code: 'ERR_DIST_TIMEOUT', ...options });
  }
}

/** Ranks made calls that do not fit together. */
export class DistMismatchError extends DistError {
  /** Makes an error whose code is `ERR_DIST_MISMATCH` unless `options` gives another. */
  constructor(message: string, options?: DistErrorOptions) {
    super(message, { code: 'ERR_DIST_MISMATCH', ...options });
  }
}

/** A store could not be reached, read or written. */
export class DistStoreError extends DistError {
  /** Makes an error whose code is `ERR_DIST_STORE` unless `options` gives another. */
  constructor(message: string, options?: DistErrorOptions) {
    super(message, { code: 'ERR_DIST_STORE', ...options });
  }
}

/** A transport is missing, cannot run here, is wrongly configured or has run out of resources. */
export class DistBackendError extends DistError {
  /** Makes an error whose code is `ERR_DIST_BACKEND` unless `options` gives another. */
  constructor(message: string, options?: DistErrorOptions) {
    super(message, { code: 'ERR_DIST_BACKEND', ...options });
  }
}

describe(DistError, 'DistError');
describe(DistNetworkError, 'DistNetworkError');
describe(DistTimeoutError, 'DistTimeoutError');
describe(DistMismatchError, 'DistMismatchError');
describe(DistStoreError, 'DistStoreError');
describe(DistBackendError, 'DistBackendError');
