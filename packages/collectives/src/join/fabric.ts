import { type Context, createPortableExecutor, type Device, type Executor, type Store } from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import { INIT } from '../call/kinds.js';
import { Group, type GroupPlan } from '../group/group.js';
import { barrier } from '../operations/barrier.js';
import { agreeOnBackends, type BackendOffer, openDevice } from './backends.js';
import { isLazy } from './card.js';
import type { Deadline } from './deadline.js';
import { RoundRobinExecutor } from './round-robin.js';
import { joining, type Session } from './session.js';
import { addressKey, SetupWatch } from './setup-watch.js';
import { parse } from './trouble.js';
import { Users } from './users.js';

/**
 * The connections that a group and its subgroups share. Its contexts are numbered as the world is, even
 * where only some ranks are connected, so a rank in any error of a transport is a global one.
 */
export interface Fabric {
  readonly session: Session;
  readonly executor: Executor;
  /** The transports, in order of preference. */
  readonly backends: readonly string[];
  readonly users: Users;
  /** The device and the context of the first network interface, on which survivors find each other. */
  readonly device: Device;
  readonly context: Context;
  /** The peers' addresses for that context, by global rank. */
  readonly addresses: ReadonlyMap<number, string>;
}

/** Connects this rank's contexts to those of its peers, with two store calls. Gives the peers' first addresses. */
async function connect(
  session: Session,
  contexts: readonly Context[],
  peers: readonly number[],
  store: Store,
  watch: SetupWatch,
  deadline: Deadline,
): Promise<[peer: number, address: string][]> {
  const pairs = contexts.map((context) => peers.map((peer) => context.createPair(peer)));
  // A rank publishes a list with an address for each context, and where those differ by pair, one for each peer.
  const list = (address: (context: Context, rail: number) => { bytes(): Uint8Array }) =>
    JSON.stringify(
      contexts.map((context, rail) => Buffer.from(address(context, rail).bytes()).toString('base64')),
    );
  const shared = contexts.every((context) => context.address);
  const key = (owner: number, reader: number) => addressKey(owner) + (shared ? '' : `/${reader}`);
  const keys = [addressKey(session.rank)];
  const values = [shared ? list((context) => context.address!()) : '[]'];
  for (const [index, peer] of shared ? [] : peers.entries()) {
    keys.push(key(session.rank, peer));
    values.push(list((_, rail) => pairs[rail][index].address()));
  }
  await store.multiSet(keys, values);
  const theirs = await store.multiGet(
    peers.map((peer) => key(peer, session.rank)),
    deadline.limits,
  );

  watch.phase = 'connections';
  // From here the transport keeps the time, because it knows whom it waits for.
  deadline.stopClock();
  const lazy = isLazy(session.settings, peers.length + 1);
  const options = { lazy, timeout: lazy ? deadline.timeout : deadline.left(), signal: deadline.signal };
  const connections = theirs.flatMap((addresses, index) =>
    parse<string[]>(addresses).map((address, rail) =>
      pairs[rail][index].connect(Buffer.from(address, 'base64'), options),
    ),
  );
  await Promise.all(connections);
  return peers.map((peer, index) => [peer, parse<string[]>(theirs[index])[0]]);
}

/** Makes a group on connections of its own. All members call it. If it fails, it leaves nothing open. */
export async function openGroup(
  session: Session,
  plan: Omit<GroupPlan, 'fabric'>,
  offers: readonly BackendOffer[],
  deadline: Deadline,
): Promise<Group> {
  const { rank, places, settings } = session;
  const { id, name, ranks, timeout } = plan;
  const oneHost = ranks.every((member) => places[member].host === places[rank].host);
  const backends = agreeOnBackends(offers, oneHost);
  const store = new PrefixStore(`setup/${id}`, session.store);
  const watch = new SetupWatch(session, store, ranks, deadline, joining(rank, name));
  const devices: Device[] = [];
  session.users.enter();
  const users = new Users(async () => {
    await Promise.all(devices.map((device) => device.close())).finally(() => session.users.leave());
  });
  let group: Group | undefined;
  try {
    await session.instruments.open(session);
    const placement = oneHost
      ? { reach: 'host' as const }
      : { reach: 'network' as const, localAddress: store.localAddress };
    for (let rail = 0; rail < offers[0].interfaces; rail++) {
      devices.push(await openDevice(backends, settings.transports, placement, rail));
    }
    const { secret, heartbeatTimeout } = settings;
    const contexts = devices.map((device, rail) => {
      const generation = `${session.generation}/${id}/${rail}`;
      return device.createContext(rank, places.length, { timeout, secret, heartbeatTimeout, generation });
    });
    const peers = ranks.filter((member) => member !== rank);
    const addresses = new Map(
      peers.length > 0 ? await connect(session, contexts, peers, store, watch, deadline) : [],
    );

    watch.phase = 'barrier';
    const executors = contexts.map((context) => context.executor ?? createPortableExecutor(context));
    const executor = executors.length === 1 ? executors[0] : new RoundRobinExecutor(executors);
    const fabric = {
      session,
      executor,
      backends,
      users,
      device: devices[0],
      context: contexts[0],
      addresses,
    };
    group = new Group({ ...plan, fabric });
    await barrier(group.lane, INIT, { timeout: deadline.left(), signal: deadline.signal });
    return group;
  } catch (error) {
    const first = await watch.blame(error);
    deadline.abort(first);
    await group?.close();
    throw first;
  } finally {
    watch.stop();
    await users.leave();
  }
}
