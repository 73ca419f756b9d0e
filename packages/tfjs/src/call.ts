import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { DistError, DistMismatchError, type ProcessGroup } from '@allranks/collectives';
import { resultOf, type Steps } from './steps.js';

const SAME_SETUP = 'Give every rank the same model, optimizer and options.';

export function checkGroup(where: string, group: ProcessGroup): void {
  if (typeof group?.allGatherObject !== 'function') throw wrongType(where, 'group', 'a ProcessGroup', group);
}

export function wrongType(where: string, name: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${where}: ${name} must be ${expected}, but is ${inspect(value, { depth: -1 })}`);
}

/**
 * One call of `fit`, `minimize` or the like, which all ranks make. What a rank does alone it only attempts. If that
 * throws, the rank goes on to the next exchange, where all ranks throw together and leave the group usable.
 */
export class Call {
  #failure: { readonly error: unknown } | undefined;

  /** @param target - What is trained, in words that are the same on all ranks. */
  constructor(
    readonly group: ProcessGroup,
    readonly name: string,
    private readonly target: string,
  ) {}

  /** Gives `undefined` if the action throws, and does not run it if an earlier one has. */
  attempt<T>(action: () => T): T | undefined {
    try {
      return this.#failure ? undefined : action();
    } catch (error) {
      this.#failure = { error };
      return undefined;
    }
  }

  /** Like {@link attempt}. */
  async attemptAsync<T>(action: () => Promise<T>): Promise<T | undefined> {
    try {
      return this.#failure ? undefined : await action();
    } catch (error) {
      this.#failure = { error };
      return undefined;
    }
  }

  /**
   * Gives every rank's value, unless an attempt has failed somewhere or the ranks differ in their descriptions.
   *
   * @param description - Lines that complete "rank 1 has".
   */
  *exchange<T>(value: T | undefined, description: readonly string[] = [], cure = SAME_SETUP): Steps<T[]> {
    const { group } = this;
    const failure = this.#failure;
    const lines = [`called ${this.name} on ${this.target}`, ...description];
    const own = {
      value: value ?? null,
      digest: createHash('sha1').update(lines.join('\n')).digest('base64'),
      failure: failure ? wordsOf(failure.error) : null,
    };
    let all: (typeof own)[];
    try {
      all = yield* resultOf(group.allGatherObject(own));
      this.#checkInStep(all);
    } catch (error) {
      throw failure ? failure.error : error;
    }
    if (failure) throw failure.error;

    const failed = all.find((each) => each.failure !== null);
    if (failed) {
      const ranks = group.ranks.filter((_, rank) => all[rank].failure !== null);
      throw new DistError(`${this.#subject} failed, because rank ${ranks[0]} threw ${failed.failure}`, {
        code: 'ERR_DIST_TRAINING_FAILED',
        ranks,
      });
    }
    const odd = all.findIndex(({ digest }) => digest !== all[0].digest);
    if (odd < 0) return all.map((each) => each.value as T);

    const descriptions = yield* resultOf(group.allGatherObject(lines));
    const pair = [descriptions[odd], descriptions[0]];
    let at = 0;
    while (pair[0][at] === pair[1][at]) at++;
    const [theirs, first] = pair.map((each) => each[at] ?? 'nothing more');
    throw new DistMismatchError(
      `${this.#subject} failed: rank ${group.ranks[odd]} has ${theirs} where rank ${group.ranks[0]} has ${first}. ${cure}`,
      { ranks: group.ranks.filter((_, rank) => all[rank].digest !== all[0].digest) },
    );
  }

  /** The exchange may have met a callback's own `allGatherObject`. Those ranks would wait for one that never comes. */
  #checkInStep(all: readonly ({ digest?: unknown; failure?: unknown } | null)[]): void {
    const { group } = this;
    const isOurs = (rank: number) => typeof all[rank]?.digest === 'string' && all[rank].failure !== undefined;
    const ranks = group.ranks.filter((_, rank) => !isOurs(rank));
    if (ranks.length === 0) return;
    const cause = this.#failure ? `, which threw ${wordsOf(this.#failure.error)}` : '';
    const error = new DistMismatchError(
      `${this.#subject} failed: rank ${ranks[0]} called allGatherObject without rank ${group.ranks[group.rank]}${cause}`,
      { ranks },
    );
    group.abort(error);
    throw error;
  }

  get #subject(): string {
    const { name, rank, ranks } = this.group;
    return `Rank ${ranks[rank]}: ${this.name} in group '${name}'`;
  }
}

function wordsOf(error: unknown): string {
  return error instanceof Error ? `${error.name}: ${error.message}` : inspect(error);
}
