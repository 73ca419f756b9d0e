import { randomUUID } from 'node:crypto';
import type { ProcessGroup } from '@allranks/collectives';
import * as tf from '@tensorflow/tfjs-core';
import { Call } from './call.js';
import { describeOptimizer, readState, writeState } from './optimizer-state.js';
import { resultOf, runAsync, type Steps } from './steps.js';
import { assign, describeVariable, fingerprint, type Values } from './variables.js';

/** What is trained. */
export interface Trainee {
  readonly optimizer: tf.Optimizer;
  /** All that must be the same on every rank, in the same order. */
  readonly variables: readonly tf.Variable[];
}

/** Means over some samples. */
export interface Measured {
  readonly samples: number;
  /** The loss, then the metrics. */
  readonly means: readonly number[];
}

/** One rank's part in a step. */
export interface Contribution extends Measured {
  readonly gradients: ReadonlyMap<tf.Variable, Values>;
  /** What the forward pass would have written. It may name variables beyond the trainee's, if all ranks do. */
  readonly written: ReadonlyMap<tf.Variable, Values>;
}

/** A step that all ranks have agreed on. */
export interface Average extends Measured {
  /** Takes it. `update` gets a gradient for each variable that had one on some rank, and must not keep them. */
  apply(update: (gradients: ReadonlyMap<tf.Variable, tf.Tensor>) => void): void;
}

/** That of a rank with no batch. */
export const NOTHING: Contribution = { samples: 0, means: [], gradients: new Map(), written: new Map() };

/** Equal updates keep replicas equal, unless ranks round differently or an optimizer hides some of its state. */
const STEPS_BETWEEN_COMPARISONS = 100;

/** The means over all the samples. One part gives its own, to the bit. */
export function pool(parts: readonly Measured[]): Measured {
  const samples = parts.reduce((sum, part) => sum + part.samples, 0);
  const means: number[] = [];
  for (const part of parts) {
    for (const [at, mean] of part.means.entries())
      means[at] = (means[at] ?? 0) + mean * (part.samples / samples);
  }
  return { samples, means };
}

/** Keeps one rank's variables and optimizer the same as the other ranks'. It holds no tensor. */
export class Replica {
  /** Tells this model from an equal one that trains on the same group. */
  #id = '';
  #optimizer: tf.Optimizer | undefined;
  /** Each variable's data when it was last known to be the same on all ranks. Any write replaces a `dataId`. */
  readonly #agreed = new WeakMap<tf.Variable, object>();
  /** In the order of their first use. Nothing else tells variables of one shape apart, since names may differ. */
  readonly #numbers = new WeakMap<tf.Variable, number>();
  #numbered = 0;
  #steps = 0;
  #buffer: Float32Array = new Float32Array(0);
  #queue: Promise<unknown> = Promise.resolve();
  #queued = 0;

  constructor(readonly group: ProcessGroup) {}

  get busy(): boolean {
    return this.#queued > 0;
  }

  call(name: string): Call {
    return new Call(this.group, name, this.#id ? `the replica ${this.#id}` : 'a new replica');
  }

  /** Runs after what was enqueued before, so that steps which nobody awaits keep their order. */
  enqueue<T>(steps: Steps<T>): Promise<T> {
    const running = this.#queued++ > 0 ? this.#queue.then(() => runAsync(steps)) : runAsync(steps);
    const ended = running.finally(() => this.#queued--);
    this.#queue = ended.catch(() => {});
    return ended;
  }

  /**
   * Begins a call: checks that all ranks make it alike, and gives them rank 0's values for the variables and the
   * optimizer that are new.
   *
   * @param trainee - `undefined` after a failed attempt.
   */
  *align(call: Call, trainee: Trainee | undefined, description: readonly string[] = []): Steps<Trainee> {
    const { group } = this;
    const lines = call.attempt(() => trainee && [...description, ...this.#describe(trainee)]);
    const news = yield* call.exchange(
      trainee && {
        id: this.#id || randomUUID().slice(0, 8),
        optimizer: trainee.optimizer !== this.#optimizer,
      },
      lines,
    );
    const { optimizer, variables } = trainee as Trainee;
    this.#id = news[0].id;

    const fresh = variables.filter((each) => !this.#numbers.has(each));
    const isFresh = news.some((each) => each.optimizer);
    if (fresh.length === 0 && !isFresh) return { optimizer, variables };
    const isRoot = group.rank === 0;
    for (const variable of fresh) {
      const own = isRoot ? call.attempt(() => variable.dataSync()) : null;
      const values = yield* resultOf(group.broadcastObject(own ?? null));
      if (values && !isRoot) call.attempt(() => assign(variable, values));
    }
    if (isFresh) {
      const own = isRoot ? call.attempt(() => readState(optimizer)) : null;
      const state = yield* resultOf(group.broadcastObject(own ?? null));
      if (state && !isRoot) call.attempt(() => writeState(optimizer, state));
    }
    yield* call.exchange(null);
    this.#optimizer = optimizer;
    this.#steps = 0;
    this.#agreeOn(fresh);
    for (const variable of fresh) this.#numbers.set(variable, this.#numbered++);
    return { optimizer, variables };
  }

  /** Throws on all ranks unless the variables have the same bits on all. */
  *compare(call: Call, variables: readonly tf.Variable[]): Steps<void> {
    const lines = call.attempt(() =>
      variables.map(
        (each, at) => `the hash ${fingerprint(each)} for weight ${at} (${describeVariable(each)})`,
      ),
    );
    yield* call.exchange(
      null,
      lines,
      'The replicas have drifted apart. Change weights on all ranks alike, or distribute again to take those of rank 0.',
    );
    this.#agreeOn(variables);
  }

  /** Computes this rank's part in a step, and averages all ranks' parts by their numbers of samples. */
  *average(call: Call, trainee: Trainee, compute: () => Contribution): Steps<Average> {
    const { variables } = trainee;
    const isDue =
      this.#steps % STEPS_BETWEEN_COMPARISONS === 1 ||
      variables.some((each) => this.#agreed.get(each) !== each.dataId);
    const own = call.attempt(compute) ?? NOTHING;
    const all = [...new Set([...variables, ...own.written.keys()])];
    const parts = yield* call.exchange(
      {
        isDue,
        samples: own.samples,
        means: own.means,
        gradients: positions(all, (each) => own.gradients.has(each)),
        written: positions(all, (each) => own.written.has(each)),
      },
      call.attempt(() => this.#describe({ optimizer: trainee.optimizer, variables: all })),
    );
    if (parts.some((part) => part.isDue)) yield* this.compare(call, variables);

    const { samples, means } = pool(parts);
    if (samples === 0) return { samples, means, apply() {} };
    const trained = union(parts.map((part) => part.gradients)).map((index) => all[index]);
    const changed = union(parts.map((part) => part.written)).map((index) => all[index]);
    const floats = changed.filter(({ dtype }) => dtype === 'float32');
    const writtenTo = (each: tf.Variable) => own.written.get(each) ?? each.dataSync();
    const sums = yield* this.#sum(
      [...trained, ...floats].map(({ size }) => size),
      [...trained.map((each) => own.gradients.get(each)), ...floats.map(writtenTo)],
      own.samples / samples,
    );
    const written = new Map<tf.Variable, Values>(floats.map((each, at) => [each, sums[trained.length + at]]));
    // Whole numbers have no average, so the first rank that wrote one decides.
    for (const variable of changed.filter((each) => !written.has(each))) {
      const root = parts.findIndex((part) => part.written.includes(all.indexOf(variable)));
      written.set(variable, yield* resultOf(this.group.broadcastObject(writtenTo(variable), { root })));
    }

    const apply: Average['apply'] = (update) => {
      // If the update throws, this has the next step compare the replicas.
      for (const variable of variables) this.#agreed.set(variable, {});
      for (const [variable, values] of written) assign(variable, values);
      tf.tidy(() => update(new Map(trained.map((each, at) => [each, tf.tensor(sums[at], each.shape)]))));
      this.#agreeOn(variables);
      this.#steps++;
    };
    return { samples, means, apply };
  }

  /** Sums arrays over the ranks, each rank's times its weight, in one allReduce. A missing array counts as zeros. */
  *#sum(lengths: number[], arrays: (Values | undefined)[], weight: number): Steps<Float32Array[]> {
    const { group } = this;
    const total = lengths.reduce((sum, length) => sum + length, 0);
    if (this.#buffer.length < total) this.#buffer = yield* resultOf(group.allocate(Float32Array, total));
    let end = 0;
    const places = lengths.map((length) => {
      end += length;
      return this.#buffer.subarray(end - length, end);
    });
    for (const [at, place] of places.entries()) {
      const values = arrays[at];
      if (values && weight > 0) scale(values, weight, place);
      else place.fill(0);
    }
    yield* resultOf(group.allReduce(this.#buffer.subarray(0, total)));
    // The cpu backend would keep the buffer as a tensor's memory.
    return places.map((place) => place.slice());
  }

  #describe({ optimizer, variables }: Trainee): string[] {
    const numberOf = (each: tf.Variable) =>
      this.#numbers.has(each) ? ` (variable ${this.#numbers.get(each)} of earlier steps)` : '';
    return [
      // Backends round differently.
      `the backend ${tf.getBackend()}`,
      describeOptimizer(optimizer),
      ...variables.map((each, at) => `weight ${at} as ${describeVariable(each)}${numberOf(each)}`),
    ];
  }

  #agreeOn(variables: readonly tf.Variable[]): void {
    for (const variable of variables) this.#agreed.set(variable, variable.dataId);
  }
}

function positions<T>(list: readonly T[], test: (item: T) => boolean): number[] {
  return list.flatMap((item, index) => (test(item) ? [index] : []));
}

function union(lists: number[][]): number[] {
  return [...new Set(lists.flat())].sort((a, b) => a - b);
}

function scale(values: Values, factor: number, target: Float32Array): void {
  for (let index = 0; index < target.length; index++) target[index] = values[index] * factor;
}
