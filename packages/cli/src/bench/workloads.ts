import type { ProcessGroup } from '@allranks/collectives';
import { ELEMENT_SIZES } from '@allranks/core';
import type { Call, Caller } from './caller.js';
import type { Cell, Collective } from './cell.js';
import { bytesOf, filler, startValue, verify } from './pattern.js';
import { SCALAR_FORMATS, type ScalarFormat, type Scalars } from './scalars.js';

/** One rank's part in a cell. */
export interface Workload {
  /** The size of the largest array, which is the cell's rounded up to whole elements and equal blocks. */
  readonly bytes: number;
  /** Whether a barrier comes between the rewriting and each call. */
  readonly fenced: boolean;
  /** A stretch has a multiple of this many calls. */
  readonly step: number;
  /** Whether a stretch has only one call, because a rank could run ahead of the others. */
  readonly single: boolean;
  /** The calls, which take turns. */
  readonly calls: readonly Call[];
  /** Writes every byte of the input. */
  rewrite(): void;
  /** Zeroes the output, unless it is also the input. */
  wipe(): void;
  /** Throws unless the arrays hold what a stretch leaves there that ends with this one of the calls. */
  check(turn: number): void;
}

const FENCED_BYTES = 64 * 1024;
const LENGTHS = 997;

/** The arrays, options and arithmetic that the workloads share. */
class Bench {
  readonly format: ScalarFormat;
  readonly options: { dtype?: Cell['dtype']; algorithm?: string } | undefined;
  readonly fenced: boolean;
  readonly #scalarsPerElement: number;
  readonly #elements: number;

  constructor(
    readonly world: ProcessGroup,
    readonly caller: Caller,
    { bytes, dtype, algorithm }: Cell,
  ) {
    this.format = SCALAR_FORMATS[dtype];
    const options = { ...(this.format.needsDtype && { dtype }), ...(algorithm && { algorithm }) };
    this.options = Object.keys(options).length > 0 ? options : undefined;
    this.fenced = bytes >= FENCED_BYTES;
    this.#scalarsPerElement = ELEMENT_SIZES[dtype] / this.format.Array.BYTES_PER_ELEMENT;
    this.#elements = Math.ceil(bytes / ELEMENT_SIZES[dtype]);
  }

  /** The scalars in one of so many equal parts of the largest array. */
  part(parts: number): number {
    return Math.ceil(this.#elements / parts) * this.#scalarsPerElement;
  }

  /** Distinct lengths around the cell's, in scalars. Fifth powers scramble them, as 5 does not divide 996. */
  lengths(): number[] {
    const least = Math.max(this.#elements - (LENGTHS - 1) / 2, 1);
    const scrambled = (turn: number) => (turn * turn * turn * turn * turn) % LENGTHS;
    return Array.from({ length: LENGTHS }, (_, turn) => (least + scrambled(turn)) * this.#scalarsPerElement);
  }

  /**
   * The calls of a rooted collective, whose turn is their root. With no barrier to hold the root back, two ranks
   * take turns at it, so each call has to wait for the one before. More ranks make one call at a time.
   */
  rooted(bind: (options: { root: number }, isRoot: boolean) => Call) {
    const roots = !this.fenced && this.world.size === 2 ? [0, 1] : [0];
    return {
      step: roots.length,
      single: !this.fenced && roots.length === 1,
      calls: roots.map((root) => bind({ ...this.options, root }, root === this.world.rank)),
    };
  }

  /** The sum of the start values at an index, over the first so many ranks. */
  total(index: number, ranks = this.world.size): number {
    let sum = 0;
    for (let rank = 0; rank < ranks; rank++) sum += startValue(rank, index);
    return sum;
  }

  async inPlace(length = this.part(1)) {
    const data = await this.caller.allocate(this.format.Array, length);
    return { data, bytes: data.byteLength, rewrite: filler(data, this.format, this.world.rank) };
  }

  /** An input and an output of so many blocks. */
  async outOfPlace(inputBlocks: number, outputBlocks: number) {
    const block = this.part(this.world.size);
    const { data: input, bytes, rewrite } = await this.inPlace(block * inputBlocks);
    const output = await this.caller.allocate(this.format.Array, block * outputBlocks);
    const wipe = () => void bytesOf(output).fill(0);
    return { input, output, block, rewrite, wipe, bytes: Math.max(bytes, output.byteLength) };
  }

  /** Checks for a rank's start values, from an offset on. */
  verifyCopy(scalars: Scalars, rank: number, offset = 0): void {
    verify(scalars, this.format, 0, (i) => startValue(rank, offset + i));
  }

  /** Checks for the sum of all ranks' start values, from an offset on. */
  verifySum(scalars: Scalars, offset = 0): void {
    verify(scalars, this.format, this.world.size - 1, (i) => this.total(offset + i));
  }

  /** Checks that each rank's block of an output holds that rank's start values from an offset on. */
  verifyBlocks(output: Scalars, block: number, offset: number): void {
    for (let rank = 0; rank < this.world.size; rank++) {
      this.verifyCopy(output.subarray(rank * block, (rank + 1) * block), rank, offset);
    }
  }
}

type Recipe = (
  bench: Bench,
  caller: Caller,
  world: ProcessGroup,
) => Promise<Pick<Workload, 'bytes' | 'calls' | 'rewrite' | 'check'> & Partial<Workload>>;

const RECIPES: Record<Collective, Recipe> = {
  async allReduce(bench, { bind }) {
    const { data, ...rest } = await bench.inPlace();
    return { ...rest, calls: [bind('allReduce', data, bench.options)], check: () => bench.verifySum(data) };
  },

  async varying(bench, { bind }, { rank }) {
    const lengths = bench.lengths();
    const { data, rewrite } = await bench.inPlace(Math.max(...lengths));
    return {
      bytes: ((Math.min(...lengths) + data.length) / 2) * bench.format.Array.BYTES_PER_ELEMENT,
      rewrite,
      calls: lengths.map((length) => bind('allReduce', data.subarray(0, length), bench.options)),
      check(turn) {
        bench.verifySum(data.subarray(0, lengths[turn]));
        bench.verifyCopy(data.subarray(lengths[turn]), rank, lengths[turn]);
      },
    };
  },

  async reduce(bench, { bind }, { rank }) {
    const { data, ...rest } = await bench.inPlace();
    return {
      ...rest,
      ...bench.rooted((options) => bind('reduce', data, options)),
      check: (root) => (rank === root ? bench.verifySum(data) : bench.verifyCopy(data, rank)),
    };
  },

  async broadcast(bench, { bind }) {
    const { data, ...rest } = await bench.inPlace();
    return {
      ...rest,
      ...bench.rooted((options) => bind('broadcast', data, options)),
      check: (root) => bench.verifyCopy(data, root),
    };
  },

  async allGather(bench, { bind }, { size }) {
    const { input, output, block, ...rest } = await bench.outOfPlace(1, size);
    return {
      ...rest,
      calls: [bind('allGather', output, input, bench.options)],
      check: () => bench.verifyBlocks(output, block, 0),
    };
  },

  async gather(bench, { bind }, { rank, size }) {
    const { input, output, block, ...rest } = await bench.outOfPlace(1, size);
    return {
      ...rest,
      ...bench.rooted((options, isRoot) => bind('gather', isRoot ? output : null, input, options)),
      check(lastRoot) {
        if (rank <= lastRoot) bench.verifyBlocks(output, block, 0);
      },
    };
  },

  async scatter(bench, { bind }, { rank, size }) {
    const { input, output, block, ...rest } = await bench.outOfPlace(size, 1);
    return {
      ...rest,
      ...bench.rooted((options, isRoot) => bind('scatter', output, isRoot ? input : null, options)),
      check: (root) => bench.verifyCopy(output, root, rank * block),
    };
  },

  async reduceScatter(bench, { bind }, { rank, size }) {
    const { input, output, block, ...rest } = await bench.outOfPlace(size, 1);
    return {
      ...rest,
      calls: [bind('reduceScatter', output, input, bench.options)],
      check: () => bench.verifySum(output, rank * block),
    };
  },

  async allToAll(bench, { bind }, { rank, size }) {
    const { input, output, block, ...rest } = await bench.outOfPlace(size, size);
    return {
      ...rest,
      calls: [bind('allToAll', output, input, bench.options)],
      check: () => bench.verifyBlocks(output, block, rank * block),
    };
  },

  async scan(bench, { bind }, { rank }) {
    const { data, ...rest } = await bench.inPlace();
    return {
      ...rest,
      // Rank 0 waits for nobody.
      single: !bench.fenced,
      calls: [bind('scan', data, bench.options)],
      check: () => verify(data, bench.format, rank, (i) => bench.total(i, rank + 1)),
    };
  },

  async barrier(bench, { bind }) {
    return { bytes: 0, rewrite() {}, calls: [bind('barrier', bench.options)], check() {} };
  },

  async pingPong(bench, { bind }, { rank, size }) {
    if (size < 2) throw new RangeError('pingPong needs at least two ranks');
    const { data, ...rest } = await bench.inPlace();
    const senders = bench.fenced ? [0] : [0, 1];
    return {
      ...rest,
      step: senders.length,
      calls: senders.map((sender) =>
        rank > 1 ? () => undefined : bind(rank === sender ? 'send' : 'recv', data, 1 - rank),
      ),
      check: (sender) => bench.verifyCopy(data, rank > 1 ? rank : sender),
    };
  },
};

/** Allocates the arrays of a cell, and binds its calls. */
export async function prepareWorkload(world: ProcessGroup, caller: Caller, cell: Cell): Promise<Workload> {
  const bench = new Bench(world, caller, cell);
  const recipe = await RECIPES[cell.collective](bench, caller, world);
  const { bytes, step = 1, single = false, calls, rewrite, wipe = () => {}, check } = recipe;
  // One shape for all cells, so that the timed loop stays compiled from one to the next.
  return { bytes, fenced: bench.fenced, step, single, calls, rewrite, wipe, check };
}
