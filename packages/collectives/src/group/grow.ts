import { DistError, DistMismatchError } from '@allranks/core';
import type { Door, GroupState, GrowRequest } from '../backend/group-state.js';
import { NO_OPTIONS } from '../call/any-options.js';
import { checkInteger, checkSettings } from '../call/arguments.js';
import { GROW } from '../call/kinds.js';
import type { GrowOptions } from '../call/options.js';
import { closedError, subjectOf, unsupportedError } from '../call/wording.js';
import { inPlace } from '../operations/in-place.js';
import { now } from '../operations/start.js';
import { admissions, handOver } from './succession.js';

const KEYS = ['minSize', 'maxSize', 'timeout', 'signal'];
const MOST_RANKS = 2 ** 20;
/** A timeout that is meant for newcomers must not fail the group because a member comes after the others. */
const LEAST_PATIENCE_MS = 5000;

/** What a group keeps from call to call. */
interface Growth {
  readonly door: Door;
  /** Whether there is news, and each size twice, once negated: so their maxima show whether all gave the same. */
  readonly poll: Int32Array;
  pending: boolean;
}

const growths = new WeakMap<GroupState, Growth>();

/** Checks the bounds on a group's size, and fills in their defaults. */
export function checkSizes(where: string, { minSize = 1, maxSize = Infinity }: GrowOptions) {
  checkInteger(where, 'minSize', minSize, 1, MOST_RANKS);
  const most =
    maxSize === Infinity ? MOST_RANKS : checkInteger(where, 'maxSize', maxSize, minSize, MOST_RANKS);
  return { minSize, maxSize: most };
}

function growthOf(group: GroupState): Growth {
  const known = growths.get(group);
  if (known) return known;
  if (group.owner !== group) {
    throw new DistError(
      `${subjectOf(group, GROW.name)} failed: a subgroup cannot grow. Grow the world, and make the subgroup again.`,
      { code: 'ERR_DIST_UNSUPPORTED' },
    );
  }
  const door = group.job.openDoor(group);
  if (!door) throw unsupportedError(GROW.name, group.backend, 'cannot admit ranks to a running group');
  const growth = { door, poll: new Int32Array(5), pending: false };
  growths.set(group, growth);
  return growth;
}

function checkAlike(group: GroupState, poll: Int32Array): void {
  if (poll[1] === -poll[2] && poll[3] === -poll[4]) return;
  const [name, most, least] =
    poll[1] === -poll[2] ? ['maxSize', poll[3], -poll[4]] : ['minSize', poll[1], -poll[2]];
  throw new DistMismatchError(
    `${subjectOf(group, GROW.name)} failed: the members gave a ${name} from ${least} to ${most}. ` +
      'All must give the same. The group is still usable.',
  );
}

async function admit<Face extends object>(
  group: GroupState,
  door: Door,
  request: GrowRequest,
  present: (group: GroupState) => Face,
): Promise<Face | undefined> {
  const grown = await door.admit(request);
  if (!grown) return undefined;
  const face = present(grown);
  const { started, settled } = group.tally;
  // What is left are messages, and the other end of each has moved on.
  if (started > settled) group.abort('the group has grown');
  // The new group need not wait for the goodbyes. Its own `close` does.
  group.close().catch(() => {});
  return handOver(group, face, Promise.resolve());
}

/** @param present - Gives the new group its public face and the name. */
export function grow<Face extends object>(
  group: GroupState,
  face: Face,
  options: GrowOptions,
  present: (group: GroupState) => Face,
): Promise<Face> {
  if (options !== NO_OPTIONS) checkSettings(GROW.name, options, KEYS);
  const { minSize, maxSize } = checkSizes(GROW.name, options);
  if (!group.open) return Promise.reject(closedError(group, GROW.name));
  const growth = growthOf(group);
  const { door, poll } = growth;
  if (growth.pending) {
    const message = `${subjectOf(group, GROW.name)} failed: the call before has not settled. Await it first.`;
    throw new DistError(message, { code: 'ERR_DIST_PENDING' });
  }
  const { timeout = group.timeout, signal } = options;
  const end = group.size < minSize ? performance.now() + timeout : 0;
  poll[0] = door.hasNews() || group.size < minSize ? 1 : 0;
  poll[1] = minSize;
  poll[2] = -minSize;
  poll[3] = maxSize;
  poll[4] = -maxSize;
  const patience = Math.max(timeout, options.minSize === undefined ? LEAST_PATIENCE_MS : group.timeout);
  const limits = { op: 'max', timeout: patience, signal } as const;
  const polled = inPlace(now, group, GROW, poll, limits);
  growth.pending = true;
  const settle = () => {
    growth.pending = false;
  };
  const goOn = () => {
    settle();
    checkAlike(group, poll);
    if (poll[0] === 0) return face;
    growth.pending = true;
    const admission = admit(group, door, { minSize, maxSize, end, timeout, signal }, present).finally(() => {
      settle();
      admissions.delete(group);
    });
    admissions.set(group, admission);
    return admission.then((grown) => grown ?? face);
  };
  return polled.then(goOn, (error) => {
    settle();
    door.abandon();
    throw error;
  });
}
