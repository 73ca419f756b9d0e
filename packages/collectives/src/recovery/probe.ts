import { type Clock, type Context, type Device, DistError, type Executor } from '@allranks/core';
import type { Numbering } from '../call/numbering.js';

/** What survivors find each other on. */
export interface Network {
  /** Absent where the ranks are in one thread, and none can die alone. */
  readonly device?: Device;
  /** In place of the system's. */
  readonly clock?: Clock;
  readonly context: Context;
  readonly numbering: Numbering;
  /** The context's, with global ranks. */
  readonly executor: Executor;
  /** The peers' addresses, by global rank. */
  readonly addresses: ReadonlyMap<number, Uint8Array>;
  readonly secret: string | undefined;
}

/** A host that runs refuses a dial within one round trip. */
const PATIENCE_MS = 5000;

/**
 * Of some global ranks whose connections have ended, gives those that no longer listen either. A rank that has
 * given up on this one also ends its connection, but it still answers a dial, or is out of reach.
 */
export async function confirmDeaths(network: Network, suspects: readonly number[]): Promise<number[]> {
  const { device, context, numbering, addresses, secret } = network;
  // An address that belongs to one pair cannot be dialled twice, so the end of the connection must do.
  if (!device || !context.address || suspects.length === 0) return [...suspects];
  // No rank has this generation, so one that lives turns the dial away, and its pairs are not touched.
  const options = { secret, generation: 'probe', timeout: PATIENCE_MS };
  const probe = device.createContext(context.rank, context.size, options);
  const isDead = async (rank: number) => {
    const peer = numbering.inContext(rank);
    try {
      // An eager pair may first wait for the other end to dial. A lazy one dials as soon as it is used.
      await probe.createPair(peer).connect(addresses.get(rank)!, { lazy: true });
      const buffer = probe.createUnboundBuffer(new Uint8Array(0));
      buffer.recv(peer, 0);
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
