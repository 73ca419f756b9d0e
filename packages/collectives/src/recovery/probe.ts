import { DistError } from '@allranks/core';
import type { Fabric } from '../join/fabric.js';

/** A host that runs refuses a dial within one round trip. */
const PATIENCE_MS = 5000;

/**
 * Of some global ranks whose connections have ended, gives those that no longer listen either. A rank that has
 * given up on this one also ends its connection, but it still answers a dial, or is out of reach.
 */
export async function confirmDeaths(fabric: Fabric, suspects: readonly number[]): Promise<number[]> {
  const { device, context, addresses, session } = fabric;
  // An address that belongs to one pair cannot be dialled twice, so the end of the connection must do.
  if (!context.address || suspects.length === 0) return [...suspects];
  // No rank has this generation, so one that lives turns the dial away, and its pairs are not touched.
  const options = { secret: session.settings.secret, generation: 'probe', timeout: PATIENCE_MS };
  const probe = device.createContext(context.rank, context.size, options);
  const isDead = async (rank: number) => {
    try {
      // An eager pair may first wait for the other end to dial. A lazy one dials as soon as it is used.
      await probe.createPair(rank).connect(Buffer.from(addresses.get(rank)!, 'base64'), { lazy: true });
      const buffer = probe.createUnboundBuffer(new Uint8Array(0));
      buffer.recv(rank, 0);
      await buffer.waitRecv();
    } catch (error) {
      return error instanceof DistError && error.code === 'ERR_DIST_PEER_DIED';
    }
    return false;
  };
  const dead = await Promise.all(suspects.map(isDead));
  await probe.close();
  return suspects.filter((_, index) => dead[index]);
}
