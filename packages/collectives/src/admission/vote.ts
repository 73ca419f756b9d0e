import { DistTimeoutError } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { GROW } from '../call/kinds.js';
import { shrink } from '../group/shrink.js';
import { inPlace } from '../operations/in-place.js';
import { now } from '../operations/start.js';

/*
 * How members that may die at any moment come to one decision, with no store.
 *
 * They take the least of their votes, and then pass a barrier. One that passes it knows that all hold that result,
 * and leaves. After a failure the rest shrink and start again from what each holds, which can only give the same.
 */

/**
 * Whether all said yes, which is the same on every member that lives. It rejects on one that is cut off. If a member
 * was `lost`, `lobby` is closed afterwards.
 */
export async function vote(lobby: GroupState, yes: boolean): Promise<{ yes: boolean; lost: number[] }> {
  const least = (group: GroupState, value: number) =>
    inPlace(now, group, GROW, Int32Array.of(value), { op: 'min' });
  let group = lobby;
  // Until the first count has come through here, no member can have passed its barrier.
  let held = 0;
  const outcome = () => ({
    yes: held === 1,
    lost: lobby.ranks.filter((rank) => !group.ranks.includes(rank)),
  });
  try {
    for (let own = Number(yes); ; own = held) {
      try {
        [held] = await least(group, own);
        await least(group, held);
        return outcome();
      } catch {
        group = await shrink(group, {}, (survivors) => survivors);
      }
    }
  } catch (error) {
    // A member that lives and does not come will find what all found who have come as far as it.
    if (error instanceof DistTimeoutError) return outcome();
    throw error;
  } finally {
    if (group !== lobby) await group.close();
  }
}
