import { DistMismatchError, type SubgroupRequest } from '@allranks/core';
import { deriveId, type GroupState } from '../backend/group-state.js';
import {
  checkFlag,
  checkName,
  checkRanks,
  checkSettings,
  parseBackend,
  wrongType,
} from '../call/arguments.js';
import { digest } from '../call/digest.js';
import { type Kind, NEW_GROUP, SPLIT } from '../call/kinds.js';
import type { NewGroupOptions, SubgroupOptions } from '../call/options.js';
import { closedError, unsupportedError } from '../call/wording.js';
import { barrier } from '../operations/barrier.js';
import { withBlocks } from '../operations/blocks.js';
import { now } from '../operations/start.js';
import { Operation } from '../work/operation.js';
import { reserveName } from './names.js';

const KEYS = ['backend', 'timeout', 'name', 'signal'];

/** How the names of a group's subgroups begin. After a `shrink` the counts start again, while older subgroups live on. */
function stemOf({ id, name, predecessors }: GroupState): string {
  if (name.length > 128) return String(id);
  return predecessors === 0 ? name : `${name}~${predecessors}`;
}

/** One call that makes a subgroup. Ranks can count only the calls that they all see, which form a series. */
class Making {
  readonly limits: { timeout: number; signal: AbortSignal | undefined };
  /** Absent where the parent's serves. */
  readonly backend: readonly string[] | undefined;
  readonly name: string;
  readonly #id: number;
  readonly #index: number;

  constructor(
    private readonly parent: GroupState,
    private readonly kind: Kind,
    private readonly series: string,
    suffix: string,
    { name, backend, timeout = parent.timeout, signal }: SubgroupOptions,
  ) {
    const names = backend === undefined ? undefined : parseBackend(kind.name, backend);
    this.limits = { timeout, signal };
    this.backend = names?.join() === parent.backend.name ? undefined : names;
    if (this.backend && parent.backend.capabilities.split === false) {
      throw unsupportedError(kind.name, parent.backend, 'cannot have subgroups on another backend');
    }
    this.#index = parent.counted(series);
    const label = `${series}-${this.#index}${suffix}`;
    this.#id = deriveId(parent.id, label);
    this.name = name === undefined ? `${stemOf(parent)}/${label}` : checkName(kind.name, name);
  }

  /** Runs `make` as work that the parent's `close` waits for. A member holds the name meanwhile. */
  run(isMember: boolean, make: () => Promise<GroupState | null>): Promise<GroupState | null> {
    const { parent, kind, name } = this;
    if (!parent.open) return Promise.reject(closedError(parent, kind.name));
    if (isMember) reserveName(parent.job.names, kind.name, name);
    parent.count(this.series);
    const work = new Operation<void>(parent, kind, undefined, undefined).claim();
    const made = make().catch((error) => {
      if (isMember) parent.job.names.delete(name);
      throw error;
    });
    return made.finally(() => work.succeed());
  }

  /**
   * Aborts the subgroup, after the parent's collective has failed here. It may have succeeded elsewhere, and
   * members there would wait for this rank in the subgroup while it waits for them in `shrink`.
   */
  abort(among: readonly number[], error: unknown): void {
    const reason = `it could not join: ${error instanceof Error ? error.message : String(error)}`;
    const ranks = among.map((member) => this.parent.ranks[member]);
    this.parent.backend.abortSubgroup?.(this.#firstId(), ranks, reason);
  }

  /** @param members - Ranks of the parent. */
  open(members: readonly number[], origin: SubgroupRequest['origin']): GroupState | Promise<GroupState> {
    const { parent, backend, name, limits } = this;
    const ranks = members.map((member) => parent.ranks[member]);
    const group = { id: this.#id, name, rank: members.indexOf(parent.rank), ranks, timeout: limits.timeout };
    const request = { ...group, id: this.#firstId(), origin, index: this.#index };
    if (!backend) return this.#whenConnected(parent.subgroup(request, { owner: parent }));
    const lobby = parent.subgroup(request, {});
    const joined = parent.job.joinSubgroup(lobby, {
      ...group,
      owner: parent,
      backend,
      signal: limits.signal,
    });
    return joined.finally(() => lobby.close());
  }

  #whenConnected(group: GroupState): GroupState | Promise<GroupState> {
    const { timeout, signal } = this.limits;
    const giveUp = async (error: unknown) => {
      await group.close();
      throw signal?.aborted ? signal.reason : error;
    };
    return group.backend.connected?.(timeout, signal).then(() => group, giveUp) ?? group;
  }

  /** Of the group in which the members first wait for each other. */
  #firstId(): number {
    return this.backend ? deriveId(this.#id, 'lobby') : this.#id;
  }
}

/** Gives a group whose name is reserved, or `null` outside it. */
export function newGroup(parent: GroupState, ranks: readonly number[], options: NewGroupOptions) {
  const where = NEW_GROUP.name;
  checkSettings(where, options, [...KEYS, 'localSync', 'sortRanks']);
  checkFlag(where, 'localSync', options.localSync);
  checkFlag(where, 'sortRanks', options.sortRanks);
  const { localSync, sortRanks = true } = options;
  const members = checkRanks(where, 'ranks', ranks, parent.size);
  if (sortRanks) members.sort((a, b) => a - b);
  const series = localSync ? `local-${digest(members, 6).toString(36)}` : 'group';
  const making = new Making(parent, NEW_GROUP, series, '', options);
  const isMember = members.includes(parent.rank);
  if (localSync && !isMember) return Promise.resolve(null);
  const agreed = digest([members, options.name, making.backend], 6);
  return making.run(isMember, async () => {
    // With localSync the barrier is the new group's own, and must start during the call.
    const group = localSync ? making.open(members, 'localSync') : undefined;
    if (group instanceof Promise) return group;
    try {
      await barrier(now, group ?? parent, NEW_GROUP, making.limits, agreed);
    } catch (error) {
      if (isMember && !localSync) making.abort(members, error);
      await group?.close();
      throw error;
    }
    return group ?? (isMember ? making.open(members, 'newGroup') : null);
  });
}

function checkWhole(name: string, value: unknown, expected: string): void {
  if (typeof value !== 'number') throw wrongType(SPLIT.name, name, expected, value);
  if (!Number.isSafeInteger(value))
    throw new RangeError(`split: ${name} must be ${expected}, but got ${value}`);
}

/** Gives a group whose name is reserved, or `null` for no colour. */
export function split(parent: GroupState, color: number | null, key: number, options: SubgroupOptions) {
  checkSettings(SPLIT.name, options, KEYS);
  if (color !== null) checkWhole('color', color, 'an integer or null');
  checkWhole('key', key, 'an integer');
  if (parent.backend.capabilities.split === false) {
    throw unsupportedError(SPLIT.name, parent.backend, 'cannot split a group. Call newGroup for each part');
  }
  const making = new Making(parent, SPLIT, SPLIT.name, `-${color}`, options);
  return making.run(color !== null, async () => {
    const everyone = [...parent.ranks.keys()];
    const own = Float64Array.of(color ?? Number.NaN, key, making.backend ? 1 : 0);
    const all = new Float64Array(own.length * parent.size);
    try {
      await withBlocks(now, parent, SPLIT, all, own, undefined, making.limits);
    } catch (error) {
      if (color !== null) making.abort(everyone, error);
      throw error;
    }
    if (color === null) return null;
    const field = (rank: number, at: number) => all[own.length * rank + at];
    const members = everyone
      .filter((rank) => field(rank, 0) === color)
      .sort((a, b) => field(a, 1) - field(b, 1));
    const [apart, together] = [1, 0].map((flag) => members.find((rank) => field(rank, 2) === flag));
    if (apart === undefined || together === undefined) return making.open(members, 'split');
    const ranks = [parent.ranks[apart], parent.ranks[together]];
    throw new DistMismatchError(
      `Rank ${parent.ranks[parent.rank]}: joining the group '${making.name}' failed: rank ${ranks[0]} asks for ` +
        `another backend, but rank ${ranks[1]} does not. All ranks must agree on that.`,
      { code: 'ERR_DIST_JOIN_CONFLICT', ranks },
    );
  });
}
