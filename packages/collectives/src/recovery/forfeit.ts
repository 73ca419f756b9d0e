import type { Group } from '../group/group.js';

/**
 * Aborts a subgroup that this rank failed to make. The parent's collective may have succeeded elsewhere, and
 * members there would wait for this rank in the subgroup while it waits for them in `shrink`.
 *
 * @param ranks - Global ranks, among which are all the members.
 */
export function forfeit(
  { executor, fabric }: Group,
  id: number,
  ranks: readonly number[],
  error: unknown,
): void {
  // A channel with a lost member fails at once and tells nobody, and the subgroup may not hold that member.
  const lost = new Set(executor.losses().map((loss) => loss.ranks[0]?.rank));
  lost.delete(fabric.session.rank);
  const channel = executor.openChannel(
    id,
    ranks.filter((rank) => !lost.has(rank)),
  );
  channel.abort(`it could not join: ${error instanceof Error ? error.message : String(error)}`);
  channel.close();
}
