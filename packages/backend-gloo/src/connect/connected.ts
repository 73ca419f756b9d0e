import { DistError, DistTimeoutError, failureToError } from '@allranks/core';
import type { Mesh } from './mesh.js';
import type { Peer } from './peer.js';

/** Such as `Rank 1: joining the group 'default'`, with the members' global ranks. */
export interface Joining {
  readonly subject: string;
  readonly ranks: readonly number[];
}

const MOST_LISTED = 4;

/** Puts what failed before the message of an error that is about one peer. */
export function inContext({ subject }: Joining, error: unknown): unknown {
  if (!(error instanceof DistError)) return error;
  const Type = error.constructor as typeof DistError;
  return new Type(`${subject} failed: ${error.message}`, {
    code: error.code,
    ranks: error.ranks,
    cause: error.cause,
  });
}

/** @param absent - Ranks of the group, each with what it lacks. */
export function timeoutError(
  { subject, ranks }: Joining,
  absent: readonly (readonly [number, string])[],
): DistError {
  const listed = absent.slice(0, MOST_LISTED).map(([rank, lack]) => `rank ${ranks[rank]} (${lack})`);
  const more = absent.length > MOST_LISTED ? ` and ${absent.length - MOST_LISTED} more` : '';
  return new DistTimeoutError(
    `${subject} failed: it timed out waiting for ${listed.join(', ') || 'the store'}${more}. Check that all ranks use ` +
      'gloo, name equally many interfaces and make the same groups in the same order, or raise `timeout`.',
    { ranks: absent.map(([rank]) => ranks[rank]) },
  );
}

async function readiness(joining: Joining, peer: Peer): Promise<void> {
  peer.need();
  await peer.ready;
  if (peer.error) throw inContext(joining, peer.error);
  const { loss } = peer.pair;
  if (!loss || peer.joined) return;
  const ranks = loss.ranks.map((rank) => ({ rank: joining.ranks[rank] }));
  throw failureToError({ ...loss, ranks, reporter: -1 }, joining.subject);
}

/**
 * Waits until no peer needs anything more of this rank to make the group. If the signal aborts first, the error names
 * those that have not come.
 *
 * @param lazy - Whether to wait only until this rank can be found.
 */
export async function whenConnected(
  joining: Joining,
  meshes: readonly Mesh[],
  lazy: boolean,
  signal: AbortSignal,
) {
  const peers = lazy ? [] : meshes.flatMap((mesh) => mesh.peers.flatMap((peer) => peer ?? []));
  const published = meshes.map((mesh) =>
    mesh.published.catch((error) => Promise.reject(inContext(joining, error))),
  );
  let onAbort!: () => void;
  const aborted = new Promise<never>((_, reject) => {
    onAbort = () => {
      const absent = peers.flatMap(({ pair, awaited }) => (awaited ? [[pair.peer, awaited] as const] : []));
      reject(
        timeoutError(
          joining,
          [...new Map(absent.toReversed())].toSorted(([a], [b]) => a - b),
        ),
      );
    };
  });
  if (signal.aborted) onAbort();
  signal.addEventListener('abort', onAbort);
  try {
    await Promise.race([
      Promise.all([...published, ...peers.map((peer) => readiness(joining, peer))]),
      aborted,
    ]);
  } finally {
    signal.removeEventListener('abort', onAbort);
  }
}
