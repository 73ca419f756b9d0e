import type { ProcessGroup } from '@allranks/collectives';
import { ELEMENT_SIZES } from '@allranks/core';
import type { Cell, Collective } from './cell.js';
import { bytesOf, filler, startValue, verify } from './pattern.js';
import { SCALAR_FORMATS, type ScalarFormat, type Scalars } from './scalars.js';

/** One rank's part in a cell. */
export interface Workload {
  /** The size of the largest array, which is the cell's rounded up to whole elements and equal blocks. */
  readonly bytes: number;
  /** Calls are made in multiples of this. */
  readonly step: number;
  /** The most calls that may follow one reset. */
  readonly limit: number;
  /** Restores the start values and wipes the results. */
  reset(): void;
  /** Makes the call with this number since the reset. */
  call(index: number): PromiseLike<unknown> | undefined;
  /** Throws unless the arrays hold what so many calls after a reset leave there. */
  check(calls: number): void;
}

// Repeated rounding must stay this far below the values, or the check would accept anything.
const LARGEST_TOLERANCE = 1 / 16;

/** The arrays, options and arithmetic that the workloads share. */
class Bench {
  readonly format: ScalarFormat;
  readonly options: { dtype?: Cell['dtype']; algorithm?: string } | undefined;
  readonly #rooted;
  readonly #scalarsPerElement: number;
  readonly #elements: number;

  constructor(
    readonly world: ProcessGroup,
    { bytes, dtype, algorithm }: Cell,
  ) {
    this.format = SCALAR_FORMATS[dtype];
    const options = { ...(this.format.needsDtype && { dtype }), ...(algorithm && { algorithm }) };
    this.options = Object.keys(options).length > 0 ? options : undefined;
    this.#rooted = [0, 1].map((root) => ({ ...options, root }));
    this.#scalarsPerElement = ELEMENT_SIZES[dtype] / this.format.Array.BYTES_PER_ELEMENT;
    this.#elements = Math.ceil(bytes / ELEMENT_SIZES[dtype]);
  }

  /** The scalars in one of so many equal parts of the largest array. */
  part(parts: number): number {
    return Math.ceil(this.#elements / parts) * this.#scalarsPerElement;
  }

  /** The options of a rooted call. The root alternates, so each call has to wait for the one before. */
  rooted(index: number) {
    return this.#rooted[index & 1];
  }

  /** With more than two ranks a root could still run ahead of some, so calls are timed one at a time. */
  get rootedPace() {
    return this.world.size === 2 ? { step: 2 } : { limit: 1 };
  }

  /** How often the sum can be taken in place before it overflows or drowns in rounding. */
  get sumsInPlace(): number {
    const { size } = this.world;
    const { doublings, roundoff } = this.format;
    const growth = Math.log2(Math.max(size, 2));
    return Math.max(1, Math.floor(Math.min(doublings / growth, LARGEST_TOLERANCE / roundoff / (size - 1))));
  }

  /** The sum of the start values at an index, over the first so many ranks. */
  total(index: number, ranks = this.world.size): number {
    let sum = 0;
    for (let rank = 0; rank < ranks; rank++) sum += startValue(rank, index);
    return sum;
  }

  inPlace() {
    const data = new this.format.Array(this.part(1));
    return { data, bytes: data.byteLength, reset: filler(data, this.format, this.world.rank) };
  }

  /** An input and an output of so many blocks. */
  outOfPlace(inputBlocks: number, outputBlocks: number) {
    const block = this.part(this.world.size);
    const input = new this.format.Array(block * inputBlocks);
    const output = new this.format.Array(block * outputBlocks);
    filler(input, this.format, this.world.rank)();
    const reset = () => void bytesOf(output).fill(0);
    return { input, output, block, reset, bytes: Math.max(input.byteLength, output.byteLength) };
  }

  /** Checks that each rank's block of an output holds that rank's start values from an offset on. */
  verifyBlocks(output: Scalars, block: number, offset: number): void {
    for (let rank = 0; rank < this.world.size; rank++) {
      const scalars = output.subarray(rank * block, (rank + 1) * block);
      verify(scalars, this.format, 0, (i) => startValue(rank, offset + i));
    }
  }
}

type Recipe = (bench: Bench, world: ProcessGroup) => Omit<Workload, 'step' | 'limit'> & Partial<Workload>;

const RECIPES: Record<Collective, Recipe> = {
  allReduce(bench, world) {
    const { data, ...rest } = bench.inPlace();
    const { options, format } = bench;
    return {
      ...rest,
      limit: bench.sumsInPlace,
      call: () => world.allReduce(data, options),
      check: (calls) =>
        verify(data, format, calls * (world.size - 1), (i) => bench.total(i) * world.size ** (calls - 1)),
    };
  },

  reduce(bench, world) {
    const { data, ...rest } = bench.inPlace();
    const after = (calls: number, index: number) => {
      const values = Array.from({ length: world.size }, (_, rank) => startValue(rank, index));
      for (let call = 0; call < calls; call++) values[call & 1] = values.reduce((a, b) => a + b);
      return values[world.rank];
    };
    return {
      ...rest,
      limit: bench.sumsInPlace,
      ...bench.rootedPace,
      call: (index) => world.reduce(data, bench.rooted(index)),
      check: (calls) => verify(data, bench.format, calls * (world.size - 1), (i) => after(calls, i)),
    };
  },

  broadcast(bench, world) {
    const { data, ...rest } = bench.inPlace();
    return {
      ...rest,
      ...bench.rootedPace,
      call: (index) => world.broadcast(data, bench.rooted(index)),
      check: () => verify(data, bench.format, 0, (i) => startValue(0, i)),
    };
  },

  allGather(bench, world) {
    const { input, output, block, ...rest } = bench.outOfPlace(1, world.size);
    return {
      ...rest,
      call: () => world.allGather(output, input, bench.options),
      check: () => bench.verifyBlocks(output, block, 0),
    };
  },

  gather(bench, world) {
    const { input, output, block, ...rest } = bench.outOfPlace(1, world.size);
    return {
      ...rest,
      ...bench.rootedPace,
      call: (index) => world.gather(world.rank === (index & 1) ? output : null, input, bench.rooted(index)),
      check(calls) {
        if (world.rank < calls) bench.verifyBlocks(output, block, 0);
      },
    };
  },

  scatter(bench, world) {
    const { input, output, block, ...rest } = bench.outOfPlace(world.size, 1);
    return {
      ...rest,
      ...bench.rootedPace,
      call: (index) => world.scatter(output, world.rank === (index & 1) ? input : null, bench.rooted(index)),
      check: (calls) =>
        verify(output, bench.format, 0, (i) => startValue((calls - 1) & 1, world.rank * block + i)),
    };
  },

  reduceScatter(bench, world) {
    const { input, output, block, ...rest } = bench.outOfPlace(world.size, 1);
    return {
      ...rest,
      call: () => world.reduceScatter(output, input, bench.options),
      check: () => verify(output, bench.format, world.size - 1, (i) => bench.total(world.rank * block + i)),
    };
  },

  allToAll(bench, world) {
    const { input, output, block, ...rest } = bench.outOfPlace(world.size, world.size);
    return {
      ...rest,
      call: () => world.allToAll(output, input, bench.options),
      check: () => bench.verifyBlocks(output, block, world.rank * block),
    };
  },

  scan(bench, world) {
    const { data, ...rest } = bench.inPlace();
    return {
      ...rest,
      // Rank 0 waits for nobody, and would run ahead.
      limit: 1,
      call: () => world.scan(data, bench.options),
      check: () => verify(data, bench.format, world.rank, (i) => bench.total(i, world.rank + 1)),
    };
  },

  barrier: (bench, world) => ({ bytes: 0, reset() {}, call: () => world.barrier(bench.options), check() {} }),

  pingPong(bench, world) {
    const { rank, size } = world;
    if (size < 2) throw new RangeError('pingPong needs at least two ranks');
    const { data, ...rest } = bench.inPlace();
    return {
      ...rest,
      step: 2,
      call(index) {
        if (rank > 1) return undefined;
        return rank === (index & 1) ? world.send(data, 1 - rank) : world.recv(data, 1 - rank);
      },
      check: () => verify(data, bench.format, 0, (i) => startValue(rank > 1 ? rank : 0, i)),
    };
  },
};

/** Allocates the arrays of a cell. */
export function prepareWorkload(world: ProcessGroup, cell: Cell): Workload {
  // Sums in place need a limit. The rest get that of float32 too, so that all are timed alike.
  const limit = Math.floor(SCALAR_FORMATS.float32.doublings / Math.log2(Math.max(world.size, 2)));
  return { step: 1, limit, ...RECIPES[cell.collective](new Bench(world, cell), world) };
}
