import type { Context, DeviceOptions, GroupIdentity, Store } from '@allranks/core';
import { createPortableExecutor, transportTraits } from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import { GroupState, type Job, type Relations, WORLD_ID } from '../backend/group-state.js';
import { BuiltinGroup, type Connections } from '../builtin/builtin-group.js';
import { renumbered } from '../builtin/renumbered.js';
import { INIT } from '../call/kinds.js';
import { Numbering } from '../call/numbering.js';
import { stageTransferables } from '../call/staging.js';
import { listRanks } from '../call/wording.js';
import { barrier } from '../operations/barrier.js';
import { now } from '../operations/start.js';
import { Users } from '../work/users.js';
import { agreeOnTransports, exchangeFullOffers, needsFullOffers } from './agreement.js';
import { briefly, type Deadline } from './deadline.js';
import { openDevice } from './devices.js';
import { joining } from './join-failure.js';
import { explainLastResort } from './last-resort.js';
import { type Listener, Listeners } from './listeners.js';
import type { BackendOffer } from './offer.js';
import { isLazy } from './peer-record.js';
import type { Session } from './session.js';
import { addressKey, SetupWatch } from './setup-watch.js';
import { nameMissing } from './store-values.js';
import { topologyOf } from './topology.js';

const MOST_SHOWN = 4;

/** Holds a rank's address as people read it. */
const shownKey = (rank: number) => `shown/${rank}`;

async function describePeers(store: Store, peers: readonly number[]): Promise<string> {
  const first = peers.slice(0, MOST_SHOWN);
  const addresses = await briefly(store.multiGet(first.map(shownKey)));
  const where = addresses?.map((address, index) => `rank ${first[index]} is at ${address}`).join('; ');
  return `a connection with ${listRanks(peers)}${where ? ` (${where})` : ''}`;
}

/**
 * Connects this rank's context to those of its peers, with two store calls. Gives the peers' addresses.
 *
 * @param timeout - For each pair that connects on first use.
 */
async function connect(
  { rank, settings, where }: Session,
  context: Context,
  numbering: Numbering,
  peers: readonly number[],
  store: Store,
  watch: SetupWatch,
  deadline: Deadline,
  timeout: number,
): Promise<[peer: number, address: Uint8Array][]> {
  const pairs = peers.map((peer) => context.createPair(numbering.inContext(peer)));
  // A rank publishes one address, or where those differ by pair, a placeholder and one for each peer.
  const key = (owner: number, reader: number) => addressKey(owner) + (context.address ? '' : `/${reader}`);
  const own = context.address?.();
  const keys = [addressKey(rank), shownKey(rank)];
  const values = [own?.bytes() ?? '-', String(own ?? pairs[0].address())];
  for (const [index, peer] of context.address ? [] : peers.entries()) {
    keys.push(key(rank, peer));
    values.push(pairs[index].address().bytes());
  }
  deadline.notice.waitFor(
    async () => `the address of ${(await nameMissing(store, peers, addressKey)) ?? 'a rank'} in ${where}`,
  );
  await store.multiSet(keys, values);
  const wanted = peers.map((peer) => key(peer, rank));
  const theirs = await store.multiGet(wanted, deadline.limits);

  watch.phase = 'connections';
  // From here the transport keeps the time, because it knows whom it waits for.
  deadline.stopClock();
  const lazy = isLazy(settings, peers.length + 1);
  const options = { lazy, timeout: lazy ? timeout : deadline.left(), signal: deadline.signal };
  const unconnected = new Set(peers);
  deadline.notice.waitFor(() => describePeers(store, [...unconnected]));
  await Promise.all(
    peers.map(async (peer, index) => {
      await pairs[index].connect(theirs[index], options).catch((error) => {
        throw error === deadline.signal.reason ? error : numbering.error(error);
      });
      unconnected.delete(peer);
    }),
  );
  return peers.map((peer, index) => [peer, theirs[index]]);
}

export const setupPrefix = (id: number): string => `setup/${id}`;

/** What the caller of {@link openBuiltin} may want to keep hold of. */
interface Means {
  /** Where a device may be open already. */
  readonly listeners?: Listeners;
  /** For the keys under {@link setupPrefix}. */
  readonly store?: Store;
}

/**
 * Makes a group of the built-in backend, on connections of its own. All members call it. If it fails, it leaves
 * nothing open.
 */
export async function openBuiltin(
  job: Job & { openTrace(group: GroupIdentity, generation: string): Promise<void> },
  session: Session,
  identity: GroupIdentity & Relations,
  firstOffers: readonly BackendOffer[],
  deadline: Deadline,
  {
    listeners = new Listeners(),
    store = new PrefixStore(setupPrefix(identity.id), session.store),
  }: Means = {},
): Promise<GroupState> {
  const { rank, places, settings } = session;
  const { id, name, ranks, timeout } = identity;
  const oneHost = ranks.every((member) => places.get(member)!.host === places.get(rank)!.host);
  const automatic = firstOffers[0].asked === 'auto';
  const { localAddress } = store;
  const watch = new SetupWatch(session, store, ranks, deadline, joining(rank, name));
  let listener: Listener | undefined;
  let context: Context | undefined;
  job.users.enter();
  const disconnect = () => Promise.resolve(context?.close()).finally(() => listener?.release());
  const users = new Users(() => disconnect().finally(() => job.users.leave()));
  let group: GroupState | undefined;
  try {
    const offers = needsFullOffers(firstOffers)
      ? await exchangeFullOffers(session, ranks, firstOffers, store, deadline)
      : firstOffers;
    const agreed = agreeOnTransports(ranks, offers, oneHost);

    watch.phase = 'addresses';
    if (id === WORLD_ID) await job.openTrace(identity, session.generation);
    const Group = session.checked ? (await import('../builtin/checked-group.js')).CheckedGroup : BuiltinGroup;
    const placement: DeviceOptions = oneHost ? { reach: 'host' } : { reach: 'network', localAddress };
    deadline.notice.waitFor(() => `its own listener on ${agreed.join(',')} to open`);
    const open = () => openDevice(agreed, automatic, settings.transports, placement);
    listener = await listeners.take(`${agreed}/${placement.reach}`, open);
    const { device, names } = listener;
    if (automatic) explainLastResort(rank, ranks, offers, names[0]);
    const { secret, heartbeatTimeout } = settings;
    const options = { timeout, secret, heartbeatTimeout, generation: `${session.generation}/${id}` };
    const numbering = new Numbering([...places.keys()]);
    context = device.createContext(numbering.inContext(rank), places.size, options);
    const peers = ranks.filter((member) => member !== rank);
    const addresses =
      peers.length > 0
        ? await connect(session, context, numbering, peers, store, watch, deadline, timeout)
        : [];

    watch.phase = 'barrier';
    deadline.notice.waitFor(() => `${listRanks(peers)} to finish connecting over ${names.join(',')}`);
    const { reach } = transportTraits(names[0]);
    const connections: Connections = {
      transports: names.join(','),
      device,
      context,
      numbering,
      executor: renumbered(context.executor ?? createPortableExecutor(context), numbering),
      addresses: new Map(addresses),
      secret,
      store: session.store,
      users,
      topologyOf: (members) => topologyOf(places, members, reach),
    };
    if (connections.executor.needsCopies) stageTransferables();
    group = new GroupState(job, new Group(connections, identity), identity);
    await barrier(now, group, INIT, { timeout: deadline.left(), signal: deadline.signal });
    return group;
  } catch (error) {
    const cause = await watch.blame(error);
    deadline.abort(cause);
    await group?.close();
    throw cause;
  } finally {
    watch.stop();
    await users.leave();
  }
}
