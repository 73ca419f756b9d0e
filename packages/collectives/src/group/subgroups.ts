import { checkFlag, checkName, checkRanks, checkSettings, wrongType } from '../call/arguments.js';
import { type Kind, NEW_GROUP, SPLIT } from '../call/kinds.js';
import { digest } from '../call/signature.js';
import { type BackendOffer, differenceOf, offerBackends, parseBackend } from '../join/backends.js';
import { disagreement } from '../join/card.js';
import { Deadline } from '../join/deadline.js';
import { openGroup } from '../join/fabric.js';
import { joining } from '../join/session.js';
import { errorOf, type Trouble, troubleOf } from '../join/trouble.js';
import { barrier } from '../operations/barrier.js';
import { withBlocks } from '../operations/blocks.js';
import { allGatherObject } from '../operations/object-collectives.js';
import type { NewGroupOptions, SubgroupOptions } from '../options.js';
import { forfeit } from '../recovery/forfeit.js';
import { Operation } from '../work/operation.js';
import { closedError } from './explain.js';
import { deriveId, Group, type GroupPlan } from './group.js';
import { releaseName, reserveName } from './registry.js';

const KEYS = ['backend', 'timeout', 'name', 'signal'];

/** The options of a subgroup after checking. */
interface Wishes {
  readonly name: string | undefined;
  /** Absent where the parent's connections serve. */
  readonly backend: readonly string[] | undefined;
  readonly timeout: number;
  readonly signal: AbortSignal | undefined;
}

function readWishes(parent: Group, where: string, options: SubgroupOptions): Wishes {
  const { name, timeout = parent.timeout, signal } = options;
  const backend = options.backend === undefined ? undefined : parseBackend(where, options.backend);
  const inherited = backend?.join() === parent.backend;
  return {
    name: name === undefined ? name : checkName(where, name),
    backend: inherited ? undefined : backend,
    timeout,
    signal,
  };
}

/** The id of the channel on which the members of a subgroup first wait for each other. */
const firstChannel = (id: number, backend: Wishes['backend']) => (backend ? deriveId(id, 'lobby') : id);

/** Lets the members agree on transports over their parent's connections, which notice a death. */
async function onOwnBackend(
  plan: GroupPlan,
  backend: readonly string[],
  { timeout, signal }: Wishes,
): Promise<Group> {
  const { session } = plan.fabric;
  const { name, ranks } = plan;
  const lobby = new Group({ ...plan, id: firstChannel(plan.id, backend), owner: undefined });
  const deadline = new Deadline(timeout, signal);
  try {
    let refusal: unknown;
    const own = await offerBackends(backend, session.settings.transports).catch((error) => {
      refusal = error;
      return troubleOf(session.rank, error, false);
    });
    const offers = await allGatherObject<BackendOffer | Trouble>(lobby, own, { signal });
    if (refusal) throw refusal;
    for (const [index, offer] of offers.entries()) {
      const difference = 'asked' in offer && differenceOf(offer, offers[0] as BackendOffer);
      const trouble =
        'asked' in offer ? difference && disagreement(ranks[index], ranks[0], difference) : offer;
      if (trouble) throw errorOf(joining(session.rank, name), trouble);
    }
    return await openGroup(session, plan, offers as BackendOffer[], deadline);
  } finally {
    deadline.stop();
    await lobby.close();
  }
}

/** @param members - Ranks of the parent. */
function planOf(
  parent: Group,
  id: number,
  name: string,
  members: readonly number[],
  { timeout }: Wishes,
): GroupPlan {
  const { fabric, owner } = parent;
  return { fabric, owner, id, name, timeout, ranks: members.map((member) => parent.ranks[member]) };
}

/** Runs the making of a subgroup as work that the parent's `close` waits for, and holds its name meanwhile. */
function making(
  parent: Group,
  kind: Kind,
  name: string | undefined,
  make: () => Promise<Group | null>,
): Promise<Group | null> {
  if (!parent.lane.open) return Promise.reject(closedError(parent, kind.name));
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
  parent: Group,
  ranks: readonly number[],
  options: NewGroupOptions,
): Promise<Group | null> {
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
  const label = `${series}-${parent.counted(series)}`;
  const name = wishes.name ?? childName(parent, label);
  const { backend, timeout, signal } = wishes;
  const agreed = digest([members, wishes.name, backend], 6);
  return making(parent, NEW_GROUP, isMember ? name : undefined, async () => {
    parent.count(series);
    const plan = planOf(parent, deriveId(parent.id, label), name, members, wishes);
    try {
      if (!localSync) await barrier(parent.lane, NEW_GROUP, { timeout, signal }, agreed);
    } catch (error) {
      if (isMember) forfeit(parent, firstChannel(plan.id, backend), plan.ranks, error);
      throw error;
    }
    if (!isMember) return null;
    if (backend) return onOwnBackend(plan, backend, wishes);
    const group = new Group(plan);
    try {
      if (localSync) await barrier(group.lane, NEW_GROUP, { signal }, agreed);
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
  parent: Group,
  color: number | null,
  key: number,
  options: SubgroupOptions,
): Promise<Group | null> {
  checkSettings(SPLIT.name, options, KEYS);
  if (color !== null) checkWhole('color', color, 'an integer or null');
  checkWhole('key', key, 'an integer');
  const wishes = readWishes(parent, SPLIT.name, options);
  const { backend, timeout, signal } = wishes;
  const label = `split-${parent.counted(SPLIT.name)}-${color}`;
  const name = wishes.name ?? childName(parent, label);
  return making(parent, SPLIT, color === null ? undefined : name, async () => {
    parent.count(SPLIT.name);
    const own = Float64Array.of(color ?? Number.NaN, key, backend ? 1 : 0);
    const all = new Float64Array(own.length * parent.size);
    const id = deriveId(parent.id, label);
    try {
      await withBlocks(parent.lane, SPLIT, all, own, undefined, { timeout, signal });
    } catch (error) {
      if (color !== null) forfeit(parent, firstChannel(id, backend), parent.ranks, error);
      throw error;
    }
    if (color === null) return null;
    const field = (rank: number, index: number) => all[own.length * rank + index];
    const members = parent.ranks
      .map((_, rank) => rank)
      .filter((rank) => field(rank, 0) === color)
      .sort((a, b) => field(a, 1) - field(b, 1));
    const plan = planOf(parent, id, name, members, wishes);
    const [apart, together] = [1, 0].map((flag) => members.find((rank) => field(rank, 2) === flag));
    if (apart !== undefined && together !== undefined) {
      const trouble = disagreement(parent.ranks[apart], parent.ranks[together], [
        'asks for another backend',
        'does not',
      ]);
      throw errorOf(joining(parent.ranks[parent.rank], name), trouble);
    }
    return backend ? onOwnBackend(plan, backend, wishes) : new Group(plan);
  });
}

function childName({ name, id }: Group, label: string): string {
  return `${name.length > 128 ? id : name}/${label}`;
}
