import { DistError, ELEMENT_TYPES } from '@allranks/core';
import { checkFlag, checkInteger, checkSettings, show, wrongType } from '../call/arguments.js';
import { typeOf } from '../call/arrays.js';
import type { RootOptions } from '../call/options.js';
import { subjectOf } from '../call/wording.js';
import type { ProcessGroup } from '../group/process-group.js';
import { claimed, type Steps, sequence } from '../work/sequence.js';
import type { Work } from '../work/work.js';
import { narrow, widen } from './bfloat16.js';
import { type Bucket, type Entry, type Layout, layOut } from './buckets.js';
import { attempt, checkGroup, exchange } from './outcomes.js';
import type { Declared, FloatArray, GradientOf, ModelParameter } from './parameters.js';
import { checkAgreement, declare, declareAll, describeParameter } from './parameters.js';
import { type ReducerTimes, Stopwatch } from './stopwatch.js';

/** The options of {@link GradientReducer.create}. All but `timeout` must be the same on every rank. */
export interface GradientReducerOptions {
  /** The most bytes of gradients in a bucket. A larger gradient has one to itself. The default is 1 MiB. */
  bucketBytes?: number;
  /** Sends and sums gradients as bfloat16, which keeps 8 significant bits. The default is `'none'`. */
  compression?: 'none' | 'bfloat16';
  /** Takes a gradient that never came as zeros, and not as an error. */
  allowMissing?: boolean;
  /** The rank whose parameters all ranks start from. The default is 0. */
  root?: number;
  /** Milliseconds for each collective. The default is the group's. */
  timeout?: number;
}

/** What {@link GradientReducer.join} resolves to. */
export interface Joined {
  /** The rank of the group whose parameters all now have. It took every step, so broadcast an optimizer's state from it. */
  readonly root: number;
  /** How many steps the others took after this rank had joined. */
  readonly missed: number;
}

type Settings = Required<Omit<GradientReducerOptions, 'timeout'>> & Pick<GradientReducerOptions, 'timeout'>;

const CREATE = 'GradientReducer.create';
const FINISH = 'GradientReducer.finish';
const JOIN = 'GradientReducer.join';

function settingsOf(options: GradientReducerOptions, size: number): Settings {
  const where = CREATE;
  checkSettings(where, options, ['bucketBytes', 'compression', 'allowMissing', 'root', 'timeout']);
  const { bucketBytes = 2 ** 20, compression = 'none', allowMissing = false, root = 0, timeout } = options;
  checkInteger(where, 'bucketBytes', bucketBytes, 1, Number.MAX_SAFE_INTEGER);
  checkInteger(where, 'root', root, 0, size - 1);
  checkFlag(where, 'allowMissing', allowMissing);
  if (compression !== 'none' && compression !== 'bfloat16') {
    throw wrongType(where, 'compression', "'none' or 'bfloat16'", compression);
  }
  return { bucketBytes, compression, allowMissing, root, timeout };
}

function* copyFrom(group: ProcessGroup, parameters: readonly Declared[], options: RootOptions): Steps<void> {
  for (const { data } of parameters) {
    const copying = group.broadcast(data, options);
    yield copying;
    copying.result();
  }
}

/**
 * Averages a model's gradients over a group: the part of torch's `DistributedDataParallel` that needs no
 * framework. Gradients are packed into buckets, and each bucket travels while the next is computed.
 *
 * From a step's first `submit` to its `finish`, the reducer calls collectives of the group at moments that
 * depend on the order of the gradients. If the program needs its own meanwhile, give the reducer a `newGroup`.
 *
 * @example
 * ```ts
 * const weights = new Float32Array(640);
 * const reducer = await GradientReducer.create(world, { weights });
 * reducer.submit('weights', new Float32Array(640).fill(world.rank));
 * const gradients = await reducer.finish();
 * for (let index = 0; index < weights.length; index++) weights[index] -= 0.1 * gradients.weights[index];
 * ```
 */
export class GradientReducer<
  Name extends string = string,
  Gradients extends Record<Name, FloatArray> = Record<Name, FloatArray>,
> {
  readonly #group: ProcessGroup;
  readonly #parameters: readonly Declared[];
  readonly #settings: Settings;
  readonly #buckets: readonly Bucket[];
  readonly #entries: ReadonlyMap<string, Entry>;
  readonly #gradients: Readonly<Gradients>;
  /** A flag for each gradient that some rank lacks, then one for each rank that lacks some. */
  readonly #absences: Uint8Array;
  readonly #stopwatch = new Stopwatch();
  /** This step's collectives: the buckets in order, then the absences. */
  #started: Work[] = [];
  /** The call whose work has not settled. */
  #pending: 'finish' | 'join' | undefined;

  private constructor(
    group: ProcessGroup,
    parameters: readonly Declared[],
    { buckets, entries }: Layout,
    settings: Settings,
  ) {
    const gradients = Object.fromEntries(entries.map(({ name, values }) => [name, values]));
    this.#group = group;
    this.#parameters = parameters;
    this.#settings = settings;
    this.#buckets = buckets;
    this.#entries = new Map(entries.map((entry) => [entry.name, entry]));
    this.#gradients = Object.freeze(gradients) as Gradients;
    this.#absences = new Uint8Array(entries.length + group.size);
  }

  /**
   * Checks that all ranks have the same model, and overwrites `parameters` with the root's. All ranks call it,
   * and wait for it before their next collective. After that, only {@link join} touches the arrays.
   *
   * @param parameters - By name, in the order of the forward pass.
   * @throws `DistMismatchError` on every rank if they differ in names, order, types, shapes or options.
   */
  static create<
    Name extends string,
    Model extends Readonly<Record<Name, ModelParameter>> = Readonly<Record<Name, ModelParameter>>,
  >(
    group: ProcessGroup,
    parameters: Readonly<Record<Name, ModelParameter>> & Model,
    options: GradientReducerOptions = {},
  ): Work<GradientReducer<Name, { [Key in Name]: GradientOf<Model[Key]> }>> {
    checkGroup(CREATE, group);
    const declared = declareAll(CREATE, parameters);
    const settings = settingsOf(options, group.size);
    const { timeout, ...shared } = settings;
    const description = [
      ...Object.entries(shared).map(([name, value]) => `${name} ${show(value)}`),
      ...declared.map(describeParameter),
    ];
    const descriptions = group.allGatherObject(description, { timeout });

    function* steps(): Steps<GradientReducer<Name, { [Key in Name]: GradientOf<Model[Key]> }>> {
      yield descriptions;
      checkAgreement(subjectOf(group, CREATE), descriptions.result(), group.ranks);
      yield* copyFrom(group, declared, { root: settings.root, timeout });
      return new GradientReducer(group, declared, yield* layOut(group, declared, settings), settings);
    }
    return sequence(group, CREATE, steps());
  }

  /**
   * Adds to a parameter's gradient and sends nothing, like a backward pass under torch's `no_sync`. The array
   * is free again on return.
   */
  accumulate(name: Name, gradient: FloatArray): void {
    this.#add('accumulate', name, gradient).state = 'accumulating';
    this.#lap('packing');
  }

  /**
   * Like {@link accumulate}, and says that this gradient is complete for the step. A bucket starts once it and
   * all before it are complete, so ranks may submit in any order, each in its own.
   */
  submit(name: Name, gradient: FloatArray): void {
    const entry = this.#add('submit', name, gradient);
    entry.state = 'submitted';
    entry.bucket.awaited--;
    this.#startReady();
    this.#lap('packing');
  }

  /**
   * Ends the step: sends what is left, and gives each gradient's average over the ranks, with the same bits on
   * all of them. The arrays are the reducer's, and hold until the next step or {@link join}. Each has the class and the
   * type of its parameter, so declare a variable that is to hold either class as a {@link FloatArray}.
   *
   * @throws `DistError` with the code `ERR_DIST_GRADIENT_MISSING`, on every rank, if a gradient never came on
   * some rank. The step is dropped, and the reducer and the group stay usable.
   * @example
   * ```ts
   * const reducer = GradientReducer.create(world, { bias: new Float32Array(10) }).waitSync();
   * reducer.submit('bias', new Float32Array(10).fill(world.rank));
   * const { bias } = reducer.finish().waitSync();
   * ```
   */
  finish(): Work<Readonly<Gradients>> {
    this.#checkIdle('finish');
    this.#lap('compute');
    for (const [index, entry] of [...this.#entries.values()].entries()) {
      if (entry.state !== 'submitted') entry.bucket.awaited--;
      if (entry.state !== 'empty') continue;
      // The bucket goes all the same, because the other ranks may have started it.
      entry.values.fill(0);
      this.#absences[index] = 1;
      this.#absences[this.#entries.size + this.#group.rank] = 1;
    }
    this.#startReady();
    this.#lap('packing');
    this.#pending = 'finish';
    return sequence(this.#group, FINISH, this.#collect());
  }

  /**
   * Says that this rank has no more batches, like the end of torch's `Join`. It adds zeros to the others' steps, which
   * still divide by the group's size, until all ranks have called it. Then it overwrites the arrays that `create` was
   * given with those of a rank that took every step, and the reducer is ready for the next epoch.
   *
   * Until then the other ranks must call no other collective. What was accumulated since the last `finish` stays
   * for this rank's next step.
   *
   * @example
   * ```ts
   * const [weights, momentum] = [new Float32Array(10), new Float32Array(10)];
   * const reducer = await GradientReducer.create(world, { weights });
   * for (let batch = 0; batch < 5 + world.rank; batch++) {
   *   reducer.submit('weights', new Float32Array(10).fill(batch));
   *   const gradients = await reducer.finish(); // and update weights and momentum
   * }
   * const { root } = await reducer.join();
   * await world.broadcast(momentum, { root });
   * ```
   */
  join(): Work<Joined> {
    this.#checkIdle('join');
    const submitted = [...this.#entries.values()].find(({ state }) => state === 'submitted');
    if (submitted) {
      throw new DistError(
        `join: the gradient of '${submitted.name}' was submitted, so a step has begun. Call finish() first.`,
        { code: 'ERR_DIST_PENDING' },
      );
    }
    this.#lap('compute');
    this.#pending = 'join';
    return sequence(this.#group, JOIN, this.#outwait());
  }

  /** Where this rank's time has gone. */
  times(): ReducerTimes {
    return this.#stopwatch.read();
  }

  /** Starts {@link times} again from zero, such as after a warm-up or an evaluation. */
  resetTimes(): void {
    this.#stopwatch.reset();
  }

  #add(where: string, name: string, gradient: FloatArray): Entry {
    this.#checkIdle(where);
    const entry = this.#entries.get(name);
    if (!entry) {
      const names = show([...this.#entries.keys()]);
      throw new RangeError(`${where}: there is no parameter ${show(name)}. The parameters are ${names}`);
    }
    const { values, type, state } = entry;
    const label = `the gradient of '${name}'`;
    const found = ELEMENT_TYPES[typeOf(where, label, gradient)];
    if (found !== type) throw new TypeError(`${where}: ${label} must be ${type}, but is ${found}`);
    if (gradient.length !== values.length) {
      throw new RangeError(
        `${where}: ${label} must have ${values.length} elements, but has ${gradient.length}`,
      );
    }
    if (state === 'submitted') {
      throw new RangeError(
        `${where}: ${label} was submitted already. Call finish() after each step, and accumulate() for all ` +
          'but the last part of a gradient',
      );
    }
    this.#lap('compute');
    if (state === 'empty') values.set(gradient);
    else for (let index = 0; index < values.length; index++) values[index] += gradient[index];
    return entry;
  }

  #checkIdle(where: string): void {
    if (!this.#pending) return;
    const what = this.#pending === 'finish' ? 'the last step has not ended' : 'not all ranks have joined';
    throw new DistError(`${where}: ${what}. Wait for what ${this.#pending}() returned first.`, {
      code: 'ERR_DIST_PENDING',
    });
  }

  #startReady(): void {
    const { allowMissing, timeout } = this.#settings;
    while (this.#buckets[this.#started.length]?.awaited === 0) {
      const { values, halves, average } = this.#buckets[this.#started.length];
      if (this.#started.length === 0) values[values.length - 1] = 1; // the presence
      if (halves) narrow(values, halves);
      this.#lap('packing');
      this.#started.push(claimed(average.run()));
      // No gradient can go missing after the last bucket, so the absences need not wait for `finish`.
      if (this.#started.length === this.#buckets.length && !allowMissing) {
        this.#started.push(claimed(this.#group.allReduce(this.#absences, { op: 'bor', timeout })));
      }
      this.#lap('waiting');
    }
  }

  *#collect(): Steps<Readonly<Gradients>> {
    try {
      // All must have settled before the buckets are used again, even if one has failed.
      yield* this.#started;
      this.#lap('waiting');
      for (const work of this.#started) work.result();
      if (!this.#settings.allowMissing && this.#absences.includes(1)) throw this.#missing();
      for (const { values, halves } of this.#buckets) if (halves) widen(halves, values);
      return this.#gradients;
    } finally {
      for (const entry of this.#entries.values()) {
        entry.state = 'empty';
        entry.bucket.awaited++;
      }
      this.#absences.fill(0);
      this.#started = [];
      this.#pending = undefined;
      this.#lap('packing');
      this.#stopwatch.countStep();
    }
  }

  *#outwait(): Steps<Joined> {
    const { timeout } = this.#settings;
    const accumulating = [...this.#entries.values()].filter(({ state }) => state === 'accumulating');
    let kept: FloatArray[] = [];
    try {
      kept = accumulating.map(({ values }) => values.slice());
      let missed = 0;
      while (yield* this.#addNothing()) missed++;
      const own = attempt(() => {
        for (const { name, data, shape } of this.#parameters) declare(JOIN, name, { data, shape });
        return missed;
      });
      const root = (yield* exchange(this.#group, JOIN, own, { timeout })).lastIndexOf(0);
      yield* copyFrom(this.#group, this.#parameters, { root, timeout });
      return { root, missed };
    } finally {
      for (const [index, values] of kept.entries()) accumulating[index].values.set(values);
      this.#absences.fill(0);
      this.#pending = undefined;
      this.#lap('waiting');
    }
  }

  /** Makes the collectives of one step with zeros, or stops after the first if no rank is taking a step. */
  *#addNothing(): Steps<boolean> {
    const { allowMissing, timeout } = this.#settings;
    const start = ({ values, halves, average }: Bucket) => {
      (halves ?? values).fill(0);
      return claimed(average.run());
    };
    const [first, ...rest] = this.#buckets;
    const asking = start(first);
    yield asking;
    asking.result();
    if ((first.halves ?? first.values).at(-1) === 0) return false;
    const works: Work[] = rest.map(start);
    if (!allowMissing)
      works.push(claimed(this.#group.allReduce(this.#absences.fill(0), { op: 'bor', timeout })));
    yield* works;
    for (const work of works) work.result();
    return true;
  }

  #missing(): DistError {
    const names = [...this.#entries.keys()].filter((_, index) => this.#absences[index]);
    const ranks = this.#group.ranks.filter((_, rank) => this.#absences[this.#entries.size + rank]);
    return new DistError(
      `${subjectOf(this.#group, FINISH)} failed: no gradient came for '${names.join("', '")}' on ` +
        `${ranks.length > 1 ? 'one or more of ranks' : 'rank'} ${ranks.join(', ')}. The step was dropped. ` +
        'If the model may leave parameters unused, set allowMissing.',
      { code: 'ERR_DIST_GRADIENT_MISSING', ranks },
    );
  }

  #lap(kind: Parameters<Stopwatch['lap']>[0]): void {
    // A group's collectives end in order, so the last one speaks for all.
    this.#stopwatch.lap(kind, this.#started.at(-1)?.isCompleted() === false);
  }
}
