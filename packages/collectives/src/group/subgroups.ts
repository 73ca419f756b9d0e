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
import { closedError } from '../call/wording.js';
import { barrier } from '../operations/barrier.js';
import { withBlocks } from '../operations/blocks.js';
import { Operation } from '../work/operation.js';
import { releaseName, reserveName } from './names.js';

const KEYS = ['backend', 'timeout', 'name', 'signal'];

/** The options of a subgroup after checking. */
interface Wishes {
  readonly name: string | undefined;
  /** Absent where the parent's connections serve. */
  readonly backend: readonly string[] | undefined;
  readonly timeout: number;
  readonly signal: AbortSignal | undefined;
}

function readWishes(parent: GroupState, where: string, options: SubgroupOptions): Wishes {
  const { name, timeout = parent.timeout, signal } = options;
  const backend = options.backend === undefined ? undefined : parseBackend(where, options.backend);
  const inherited = backend?.join() === parent.backend.name;
  return {
    name: name === undefined ? name : checkName(where, name),
    backend: inherited ? undefined : backend,
    timeout,
    signal,
  };
}

/** The id of the group in which the members of a subgroup first wait for each other. */
const firstId = (id: number, { backend }: Wishes) => (backend ? deriveId(id, 'lobby') : id);

/** @param members - Ranks of the parent. */
async function open(
  parent: GroupState,
  naming: Pick<SubgroupRequest, 'id' | 'name' | 'origin' | 'index'>,
  members: readonly number[],
  wishes: Wishes,
): Promise<GroupState> {
  const { backend, timeout, signal } = wishes;
  const ranks = members.map((member) => parent.ranks[member]);
  const request = { ...naming, rank: members.indexOf(parent.rank), ranks, timeout };
  if (!backend) return parent.subgroup(request, { owner: parent });
  const lobby = parent.subgroup({ ...request, id: firstId(request.id, wishes) }, {});
  return parent.job.joinSubgroup(lobby, request, parent, backend, signal).finally(() => lobby.close());
}

/**
 * Aborts a subgroup that this rank failed to make. The parent's collective may have succeeded elsewhere, and
 * members there would wait for this rank in the subgroup while it waits for them in `shrink`.
 */
function abortUnmade(parent: GroupState, id: number, members: readonly number[], error: unknown): void {
  const reason = `it could not join: ${error instanceof Error ? error.message : String(error)}`;
  parent.backend.abortSubgroup?.(
    id,
    members.map((member) => parent.ranks[member]),
    reason,
  );
}

/** Runs the making of a subgroup as work that the parent's `close` waits for, and holds its name meanwhile. */
function making(
  parent: GroupState,
  kind: Kind,
  name: string | undefined,
  make: () => Promise<GroupState | null>,
): Promise<GroupState | null> {
  if (!parent.open) return Promise.reject(closedError(parent, kind.name));
  if (name !== undefined) reserveName(kind.name, name);
  const work = new Operation<void>(parent, kind, undefined, undefined);
  return make().then(
    (group) => {
      work.succeed();
      return group;
    },
    (error) => {
      if (name !== undefined) releaseName(name);
      throw work.abandon(error);
    },
  );
}

/** Gives a group whose name is reserved, or `null` outside it. */
export function newGroup(
  parent: GroupState,
  ranks: readonly number[],
  options: NewGroupOptions,
): Promise<GroupState | null> {
  const where = NEW_GROUP.name;
  checkSettings(where, options, [...KEYS, 'localSync', 'sortRanks']);
  checkFlag(where, 'localSync', options.localSync);
  checkFlag(where, 'sortRanks', options.sortRanks);
  const { localSync, sortRanks = true } = options;
  const wishes = readWishes(parent, where, options);
  const members = checkRanks(where, 'ranks', ranks, parent.size);
  if (sortRanks) members.sort((a, b) => a - b);
  const isMember = members.includes(parent.rank);
  if (localSync && !isMember) return Promise.resolve(null);

  // Ranks can count only the calls that they all see: with localSync, those for the same members.
  const series = localSync ? `local-${digest(members, 6).toString(36)}` : 'group';
  const index = parent.counted(series);
  const label = `${series}-${index}`;
  const name = wishes.name ?? childName(parent, label);
  const { backend, timeout, signal } = wishes;
  const agreed = digest([members, wishes.name, backend], 6);
  return making(parent, NEW_GROUP, isMember ? name : undefined, async () => {
    parent.count(series);
    const id = deriveId(parent.id, label);
    try {
      if (!localSync) await barrier(parent, NEW_GROUP, { timeout, signal }, agreed);
    } catch (error) {
      if (isMember) abortUnmade(parent, firstId(id, wishes), members, error);
      throw error;
    }
    if (!isMember) return null;
    const group = await open(
      parent,
      { id, name, origin: localSync ? 'localSync' : 'newGroup', index },
      members,
      wishes,
    );
    try {
      if (localSync && !backend) await barrier(group, NEW_GROUP, { signal }, agreed);
      return group;
    } catch (error) {
      await group.close();
      throw error;
    }
  });
}

function checkWhole(name: string, value: unknown, expected: string): void {
  if (typeof value !== 'number') throw wrongType(SPLIT.name, name, expected, value);
  if (!Number.isSafeInteger(value))
    throw new RangeError(`split: ${name} must be ${expected}, but got ${value}`);
}

/** Gives a group whose name is reserved, or `null` for no colour. */
export function split(
  parent: GroupState,
  color: number | null,
  key: number,
  options: SubgroupOptions,
): Promise<GroupState | null> {
  checkSettings(SPLIT.name, options, KEYS);
  if (color !== null) checkWhole('color', color, 'an integer or null');
  checkWhole('key', key, 'an integer');
  const wishes = readWishes(parent, SPLIT.name, options);
  const { backend, timeout, signal } = wishes;
  const index = parent.counted(SPLIT.name);
  const label = `split-${index}-${color}`;
  const name = wishes.name ?? childName(parent, label);
  return making(parent, SPLIT, color === null ? undefined : name, async () => {
    parent.count(SPLIT.name);
    const own = Float64Array.of(color ?? Number.NaN, key, backend ? 1 : 0);
    const all = new Float64Array(own.length * parent.size);
    const id = deriveId(parent.id, label);
    try {
      await withBlocks(parent, SPLIT, all, own, undefined, { timeout, signal });
    } catch (error) {
      if (color !== null) abortUnmade(parent, firstId(id, wishes), [...parent.ranks.keys()], error);
      throw error;
    }
    if (color === null) return null;
    const field = (rank: number, at: number) => all[own.length * rank + at];
    const members = parent.ranks
      .map((_, rank) => rank)
      .filter((rank) => field(rank, 0) === color)
      .sort((a, b) => field(a, 1) - field(b, 1));
    const [apart, together] = [1, 0].map((flag) => members.find((rank) => field(rank, 2) === flag));
    if (apart !== undefined && together !== undefined) {
      const ranks = [parent.ranks[apart], parent.ranks[together]];
      throw new DistMismatchError(
        `Rank ${parent.ranks[parent.rank]}: joining the group '${name}' failed: rank ${ranks[0]} asks for another ` +
          `backend, but rank ${ranks[1]} does not. All ranks must agree on that.`,
        { code: 'ERR_DIST_JOIN_CONFLICT', ranks },
      );
    }
    return open(parent, { id, name, origin: 'split', index }, members, wishes);
  });
}

function childName({ name, id }: GroupState, label: string): string {
  return `${name.length > 128 ? id : name}/${label}`;
}
