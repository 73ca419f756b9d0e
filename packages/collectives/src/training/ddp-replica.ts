import { DistError, DistMismatchError, ELEMENT_TYPES, type TypedArray } from '@allranks/core';
import { checkFlag, checkSettings, show, wrongType } from '../call/arguments.js';
import { typeOf } from '../call/arrays.js';
import { subjectOf } from '../call/wording.js';
import type { ProcessGroup } from '../group/process-group.js';
import { BUCKET_LIMITS, groupByType, PACK_LIMITS, Pack, sizesAndStrides } from './ddp-layout.js';
import { checkGroup } from './outcomes.js';
import { type Declared, declareAll, describeParameter, type FloatArray } from './parameters.js';

/** A parameter of a {@link DdpReplica}. An array alone has one dimension. */
export type DdpParameter =
  | FloatArray
  | {
      /** The values, with the last dimension changing fastest. */
      readonly data: FloatArray;
      /** The tensor's shape. */
      readonly shape: readonly number[];
      /** Whether it has no gradient, as with `requires_grad=False`. */
      readonly frozen?: boolean;
    };

/** The options of {@link DdpReplica.create}. */
export interface DdpReplicaOptions {
  /**
   * The module's buffers, such as batch normalisation's, in the order of `named_buffers()`. One of the type bool or
   * bfloat16 must say so: `Object.assign(mask, { dtype: 'bool' })`.
   */
  buffers?: readonly TypedArray[];
}

const CREATE = 'DdpReplica.create';
const MODES = ['train', 'no_sync', 'no_grad'];

const packsOf = (arrays: readonly TypedArray[]) =>
  groupByType(arrays, arrays.keys(), PACK_LIMITS).map((members) => new Pack(arrays, members));

async function copyFromRankZero(group: ProcessGroup, arrays: readonly TypedArray[], packs: readonly Pack[]) {
  for (const pack of packs) {
    if (group.rank === 0) pack.fillFrom(arrays);
    await group.broadcast(pack.whole);
    if (group.rank !== 0) pack.copyTo(arrays);
  }
}

function mismatch(group: ProcessGroup, where: string, other: number, difference: string): DistMismatchError {
  return new DistMismatchError(
    `${subjectOf(group, where)} failed: ${difference}. Give the parameters of named_parameters(), in that order ` +
      "and with their shapes, and keep DistributedDataParallel's default settings.",
    { ranks: [group.ranks[group.rank], group.ranks[other]] },
  );
}

/** Only those that have gradients are compared. */
async function checkModel(group: ProcessGroup, trained: readonly Declared[]): Promise<void> {
  const counts = await group.allGather(
    new BigInt64Array(group.size),
    BigInt64Array.of(BigInt(trained.length)),
  );
  const other = counts.findIndex((count) => count !== BigInt(trained.length));
  if (other >= 0) {
    const difference = `rank ${group.ranks[other]} trains ${counts[other]} parameters, and this rank ${trained.length}`;
    throw mismatch(group, CREATE, other, difference);
  }
  const own = trained.map(({ shape }) => sizesAndStrides(shape));
  const first = Array.from(await group.broadcast(BigInt64Array.from(own.flat(), BigInt)), Number);
  for (const [index, expected] of own.entries()) {
    const found = first.splice(0, expected.length);
    if (found.join() === expected.join()) continue;
    const [shape, strides] = [found.slice(0, found.length / 2), found.slice(found.length / 2)];
    const theirs = `rank ${group.ranks[0]} has the shape ${show(shape)} and the strides ${show(strides)}`;
    throw mismatch(group, CREATE, 0, `this rank has ${describeParameter(trained[index])} where ${theirs}`);
  }
}

/**
 * Takes the place of one replica of torch's `DistributedDataParallel` with its default settings, on the backend
 * `'gloo'`. It makes the collectives that torch makes, at the same points. Among Node ranks alone, use
 * {@link GradientReducer}.
 *
 * @example
 * ```ts
 * const weight = new Float32Array(6);
 * const replica = await DdpReplica.create(world, { weight: { data: weight, shape: [2, 3] } });
 * await replica.forward();
 * const gradients = await replica.backward({ weight: new Float32Array(6).fill(world.rank) });
 * for (let index = 0; index < weight.length; index++) weight[index] -= 0.1 * gradients.weight[index];
 * ```
 */
export class DdpReplica<Name extends string = string> {
  readonly #group: ProcessGroup;
  readonly #trained: readonly Declared[];
  readonly #buffers: readonly TypedArray[];
  readonly #bufferPacks: readonly Pack[];
  #buckets: readonly Pack[];
  /** Torch lays its buckets out anew, once, after it has seen in which order the gradients come. */
  #layout: 'first' | 'due' | 'final' = 'first';
  /** That order, as this rank knows it. */
  #readiness: number[] = [];
  /** Whether the last forward pass was one to average gradients after, or there was none. */
  #syncsBuffers = true;
  #awaitsGradients = false;
  #busy = false;

  private constructor(group: ProcessGroup, trained: readonly Declared[], buffers: readonly TypedArray[]) {
    const arrays = trained.map(({ data }) => data);
    this.#group = group;
    this.#trained = trained;
    this.#buffers = buffers;
    this.#bufferPacks = packsOf(buffers);
    this.#buckets = this.#bucketsOf(groupByType(arrays, arrays.keys(), [Infinity]).reverse());
  }

  /**
   * Matches `DistributedDataParallel(module)`: it compares the models, and overwrites the parameters and the buffers
   * with those of rank 0.
   *
   * @param parameters - By name, in the order of `named_parameters()`.
   * @throws `DistMismatchError` if the number or the shapes of the parameters differ.
   */
  static async create<Name extends string>(
    group: ProcessGroup,
    parameters: Readonly<Record<Name, DdpParameter>>,
    options: DdpReplicaOptions = {},
  ): Promise<DdpReplica<Name>> {
    checkGroup(CREATE, group);
    checkSettings(CREATE, options as object, ['buffers']);
    const { buffers = [] } = options;
    if (!Array.isArray(buffers)) throw wrongType(CREATE, 'buffers', 'a list of typed arrays', buffers);
    for (const buffer of buffers) typeOf(CREATE, 'each buffer', buffer);
    const declared = declareAll(CREATE, parameters);
    const trained = declared.filter(({ name }) => {
      const frozen = Reflect.get(parameters[name as Name], 'frozen');
      checkFlag(CREATE, 'frozen', frozen);
      return !frozen;
    });
    if (trained.length === 0) throw new RangeError(`${CREATE}: at least one parameter must not be frozen`);
    await checkModel(group, trained);
    const state = [...declared.map(({ data }) => data), ...buffers];
    await copyFromRankZero(group, state, packsOf(state));
    return new DdpReplica(group, trained, [...buffers]);
  }

  /**
   * Call it wherever Python calls the model, before this rank's own forward pass. It may overwrite the buffers with
   * those of rank 0.
   *
   * @param mode - `'no_sync'` or `'no_grad'` where Python's call is in such a block. No `backward` follows then.
   */
  async forward(mode: 'train' | 'no_sync' | 'no_grad' = 'train'): Promise<void> {
    const where = 'DdpReplica.forward';
    if (!MODES.includes(mode)) throw wrongType(where, 'mode', "'train', 'no_sync' or 'no_grad'", mode);
    await this.#alone(where, async () => {
      if (this.#layout === 'due' && mode !== 'no_grad') await this.#takeNewBuckets(where);
      if (this.#syncsBuffers) await copyFromRankZero(this.#group, this.#buffers, this.#bufferPacks);
      this.#syncsBuffers = mode === 'train';
      this.#awaitsGradients ||= mode === 'train';
    });
  }

  /**
   * Call it where Python calls `backward()`. It replaces each gradient with its average over the ranks, and resolves
   * to its argument.
   *
   * @param gradients - One for each parameter that is not frozen. On rank 0, the first step's decide all ranks'
   * buckets: list them as backpropagation gives them, or as the parameters are listed, which stands for the reverse.
   */
  async backward<Gradients extends Readonly<Partial<Record<Name, FloatArray>>>>(
    gradients: Gradients,
  ): Promise<Gradients> {
    const where = 'DdpReplica.backward';
    const arrays = this.#trained.map(({ name, type, data }) => {
      const gradient = gradients?.[name as Name] as FloatArray;
      const label = `the gradient of '${name}'`;
      if (ELEMENT_TYPES[typeOf(where, label, gradient)] === type && gradient.length === data.length)
        return gradient;
      throw wrongType(where, label, `${data.length} elements of ${type}`, gradient);
    });
    await this.#alone(where, async () => {
      if (!this.#awaitsGradients)
        throw new TypeError(`${where}: each call must follow a forward() of its own`);
      this.#awaitsGradients = false;
      await Promise.all(this.#buckets.map((bucket) => this.#average(bucket, arrays)));
      for (const bucket of this.#buckets) bucket.copyTo(arrays);
      if (this.#layout === 'first') this.#noteReadiness(Object.keys(gradients));
    });
    return gradients;
  }

  #noteReadiness(names: readonly string[]): void {
    const places = new Map(names.map((name, place) => [name, place]));
    const placeOf = (position: number) => places.get(this.#trained[position].name) ?? 0;
    const order = [...this.#trained.keys()].sort((a, b) => placeOf(a) - placeOf(b));
    this.#readiness = order.every((position, at) => position === at) ? order.reverse() : order;
    this.#layout = 'due';
  }

  /** Torch scales before it sums, and by a factor that has the gradients' precision. */
  #average(bucket: Pack, gradients: readonly FloatArray[]) {
    const { whole } = bucket;
    const factor = whole.BYTES_PER_ELEMENT === 4 ? Math.fround(1 / this.#group.size) : 1 / this.#group.size;
    bucket.fillFrom(gradients);
    for (let index = 0; index < whole.length; index++) whole[index] *= factor;
    return this.#group.allReduce(whole);
  }

  #bucketsOf(groups: readonly number[][]): Pack[] {
    const arrays = this.#trained.map(({ data }) => data);
    return groups.map((members) => new Pack(arrays, members));
  }

  /** Rank 0 tells the parameters bucket by bucket and the number of buckets, and then how many each has. */
  async #takeNewBuckets(where: string): Promise<void> {
    const group = this.#group;
    const arrays = this.#trained.map(({ data }) => data);
    const own = groupByType(arrays, this.#readiness, BUCKET_LIMITS);
    const order = Array.from(await group.broadcast(Int32Array.from([...own.flat(), own.length])));
    const count = order.pop()!;
    const refusal = () =>
      mismatch(group, where, 0, `rank ${group.ranks[0]} announces buckets that do not fit the model`);
    if (
      count < 1 ||
      count > order.length ||
      order.toSorted((a, b) => a - b).some((each, at) => each !== at)
    ) {
      throw refusal();
    }
    const sizes = await group.broadcast(
      Int32Array.from({ length: count }, (_, bucket) => own[bucket]?.length),
    );
    const groups = Array.from(sizes, (size) => order.splice(0, size));
    const types = groups.map((members) => new Set(members.map((position) => this.#trained[position].type)));
    if (order.length > 0 || types.some(({ size }) => size !== 1)) throw refusal();
    this.#buckets = this.#bucketsOf(groups);
    this.#layout = 'final';
  }

  async #alone(where: string, steps: () => Promise<void>): Promise<void> {
    if (this.#busy)
      throw new DistError(`${where}: the last call has not ended. Await it first.`, {
        code: 'ERR_DIST_PENDING',
      });
    this.#busy = true;
    try {
      await steps();
    } finally {
      this.#busy = false;
    }
  }
}
