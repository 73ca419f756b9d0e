import { createCipheriv, createHash } from 'node:crypto';
import { checkFlag, checkInteger, checkSettings } from '../call/arguments.js';

/** The options of a {@link DistributedSampler}. They must be the same on every rank. */
export interface DistributedSamplerOptions {
  /** Whether each epoch has an order of its own. The default is true. */
  shuffle?: boolean;
  /** Chooses the orders: an integer from 0 to 2^53 - 1. The default is 0. */
  seed?: number;
  /** Evens the shares out by leaving the last samples out, and not by repeating the first. */
  dropLast?: boolean;
}

/** The options of {@link DistributedSampler.batches}. They must be the same on every rank. */
export interface EpochOptions {
  /** How many of the epoch's samples all ranks together have had, on any number of ranks. The default is 0. */
  skip?: number;
}

const WHERE = 'DistributedSampler';
const MOST_SAMPLES = 2 ** 32 - 1;
const DRAWS_PER_BLOCK = 4096;

/** Fisher and Yates's shuffle. AES in counter mode gives the same numbers on every platform and version. */
function shuffle(order: Uint32Array, seed: number, epoch: number): void {
  const key = createHash('sha256').update(`allranks sampler 1, seed ${seed}, epoch ${epoch}`).digest();
  const stream = createCipheriv('aes-256-ctr', key, Buffer.alloc(16));
  const zeros = Buffer.alloc(6 * DRAWS_PER_BLOCK);
  for (let last = order.length - 1; last > 0; ) {
    const block = stream.update(zeros);
    for (let offset = 0; offset < block.length && last > 0; offset += 6, last--) {
      const other = Math.floor((block.readUIntLE(offset, 6) / 2 ** 48) * (last + 1));
      [order[last], order[other]] = [order[other], order[last]];
    }
  }
}

/**
 * Splits a data set among ranks, like torch's `DistributedSampler`, with no communication. Each epoch has one
 * order, which is dealt out like cards. So the ranks' batches of `n` together are the batch of `n * size` that
 * a single process would take.
 *
 * @example
 * ```ts
 * const sampler = new DistributedSampler(60_000, world, { seed: 1 });
 * for (let epoch = 0; epoch < 5; epoch++) {
 *   for (const batch of sampler.batches(epoch, 32)) console.log(batch[0]);
 * }
 * ```
 */
export class DistributedSampler {
  /** The samples that each rank gets in an epoch. It is the same on all, so they take the same steps. */
  readonly length: number;
  readonly #samples: number;
  readonly #rank: number;
  readonly #size: number;
  readonly #seed: number | undefined;
  readonly #dropLast: boolean;

  /**
   * Makes the sampler of one rank.
   *
   * @param samples - The size of the data set.
   * @param group - A `ProcessGroup`, or any rank and size.
   */
  constructor(
    samples: number,
    group: { readonly rank: number; readonly size: number },
    options: DistributedSamplerOptions = {},
  ) {
    checkSettings(WHERE, options as object, ['shuffle', 'seed', 'dropLast']);
    const { shuffle = true, seed = 0, dropLast = false } = options;
    checkFlag(WHERE, 'shuffle', shuffle);
    checkFlag(WHERE, 'dropLast', dropLast);
    checkInteger(WHERE, 'seed', seed, 0, Number.MAX_SAFE_INTEGER);
    this.#samples = checkInteger(WHERE, 'samples', samples, 0, MOST_SAMPLES);
    this.#size = checkInteger(WHERE, 'group.size', group?.size, 1, MOST_SAMPLES);
    this.#rank = checkInteger(WHERE, 'group.rank', group.rank, 0, this.#size - 1);
    this.#seed = shuffle ? seed : undefined;
    this.#dropLast = dropLast;
    this.length = this.#lengthAfter(0);
  }

  /** This rank's samples in an epoch, as indices into the data set. */
  indices(epoch: number): Uint32Array {
    return this.#indicesAfter(epoch, 0);
  }

  #indicesAfter(epoch: number, skip: number): Uint32Array {
    checkInteger(WHERE, 'epoch', epoch, 0, Number.MAX_SAFE_INTEGER);
    const order = new Uint32Array(this.#samples).map((_, index) => index);
    if (this.#seed !== undefined) shuffle(order, this.#seed, epoch);
    return new Uint32Array(this.#lengthAfter(skip)).map(
      (_, turn) => order[(skip + turn * this.#size + this.#rank) % order.length],
    );
  }

  /**
   * {@link indices} in batches of `batchSize` for this rank. The last may be shorter. To go on in mid-epoch, add
   * `batch.length * group.size` to a count after each step, and give that as `skip`. A subclass's own `indices` is
   * used unless the group's size does not divide `skip`, as may happen once that size has changed.
   */
  batches(epoch: number, batchSize: number, options: EpochOptions = {}): Uint32Array[] {
    checkInteger(WHERE, 'batchSize', batchSize, 1, MOST_SAMPLES);
    checkSettings(WHERE, options as object, ['skip']);
    const { skip = 0 } = options;
    checkInteger(WHERE, 'skip', skip, 0, Number.MAX_SAFE_INTEGER);
    // A subclass may have its own `indices`. They cover this rank alone, so they serve only if all had equally many.
    const had = skip / this.#size;
    const [indices, length] = Number.isInteger(had)
      ? [this.indices(epoch).subarray(had), Math.max(0, this.length - had)]
      : [this.#indicesAfter(epoch, skip), this.#lengthAfter(skip)];
    return Array.from({ length: Math.ceil(length / batchSize) }, (_, batch) =>
      indices.subarray(batch * batchSize, (batch + 1) * batchSize),
    );
  }

  /** A count that includes repeated samples ends beyond the data set. */
  #lengthAfter(skip: number): number {
    return (this.#dropLast ? Math.floor : Math.ceil)(Math.max(0, this.#samples - skip) / this.#size);
  }
}
