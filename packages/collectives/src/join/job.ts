import { findBackend, type GroupIdentity, type JoinRequest, readSwitch, readVariable } from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import {
  type Door,
  GroupState,
  type Job,
  type Names,
  type Relations,
  type SubgroupOnBackend,
  WORLD_ID,
} from '../backend/group-state.js';
import { ALL_GATHER_OBJECT, INIT } from '../call/kinds.js';
import { listRanks, unsupportedError } from '../call/wording.js';
import type { TraceFile } from '../observe/trace-file.js';
import { barrier } from '../operations/barrier.js';
import { withObjects } from '../operations/object-collectives.js';
import { now } from '../operations/start.js';
import type { Users } from '../work/users.js';
import { openBuiltin } from './connect.js';
import { Deadline } from './deadline.js';
import type { Holdings } from './holdings.js';
import { errorOf, failureOf, type JoinFailure, joining } from './join-failure.js';
import { type BackendOffer, differenceOf, offerBackends } from './offer.js';
import { type MeetingStore, openMeetingStore } from './open-store.js';
import { disagreement } from './peer-record.js';
import { joinRegistered } from './registered.js';
import { openSession, type Session } from './session.js';
import type { Settings } from './settings.js';
import { WaitNotice } from './wait-notice.js';

/** What a member says when it is asked for a backend. */
type Answer = BackendOffer | JoinFailure;

const awaitedOnBackend = ({ asked }: BackendOffer, { ranks }: GroupIdentity) =>
  `the backend '${asked}' to find all of ${listRanks(ranks)}`;

/** The folder that `ALLRANKS_TRACE` names, if it does. */
export const traceFolder = (): string | undefined =>
  readSwitch('ALLRANKS_TRACE') ? readVariable('ALLRANKS_TRACE') : undefined;

export type DoorMaker = (job: JoinedJob, session: Session, world: GroupState) => Door;

/** One world on this rank: it joins that, and those of its subgroups that have a backend of their own. */
export class JoinedJob implements Job {
  /** Of a world on the built-in backend. */
  #session: Session | undefined;
  /** Of a world on another, once that has asked for it. */
  #meeting: Promise<MeetingStore> | undefined;

  constructor(
    private readonly settings: Settings,
    readonly holdings: Holdings,
    private readonly makeDoor: DoorMaker,
  ) {}

  get users(): Users {
    return this.holdings.users;
  }

  get names(): Names {
    return this.holdings.names;
  }

  get trace(): TraceFile | undefined {
    return this.holdings.trace;
  }

  get checked(): boolean {
    return this.#session?.checked ?? false;
  }

  /** The job of a world that has grown. */
  withSession(session: Session): JoinedJob {
    const job = new JoinedJob(session.settings, this.holdings, this.makeDoor);
    job.#session = session;
    return job;
  }

  openDoor(world: GroupState): Door | undefined {
    return this.#session && this.makeDoor(this, this.#session, world);
  }

  async joinWorld(deadline: Deadline): Promise<GroupState> {
    const { settings, holdings } = this;
    const { name, rank, timeout, meeting } = settings;
    const world = { id: WORLD_ID, name, rank, ranks: [...Array(settings.worldSize).keys()], timeout };
    const offer = await offerBackends(settings.backend, settings.transports);
    if (!offer.registered) {
      const session = await openSession(settings, offer, deadline);
      this.#session = session;
      holdings.keep(() => session.close());
      const { listeners } = holdings;
      return openBuiltin(this, session, world, [...session.offers.values()], deadline, { listeners });
    }
    holdings.keep(async () => (await this.#opened())?.close());
    const openStore: JoinRequest['openStore'] = async (options) => {
      this.#meeting ??= openMeetingStore({ ...settings, countAsWorker: options?.countAsWorker }, deadline);
      const { store, where } = await this.#meeting;
      deadline.notice.waitFor(() => `${awaitedOnBackend(offer, world)}, in ${where}`);
      return store;
    };
    const initMethod = meeting instanceof URL ? meeting : undefined;
    const group = await this.#openRegistered(offer, { ...world, initMethod, openStore }, deadline);
    (await this.#opened())?.allOpened?.();
    return group;
  }

  async joinSubgroup(
    lobby: GroupState,
    { backend, signal, ...group }: SubgroupOnBackend,
  ): Promise<GroupState> {
    const deadline = new Deadline(group.timeout, signal, new WaitNotice(this.settings.rank, group.name));
    const openStore = async () => new PrefixStore(`groups/${group.id}`, lobby.backend.store);
    try {
      deadline.notice.waitFor(() => `the others of ${listRanks(group.ranks)} to ask for it too`);
      const offers = await this.#exchangeOffers(lobby, backend, signal);
      if (offers[0].registered)
        return await this.#openRegistered(offers[0], { ...group, openStore }, deadline);
      if (this.#session) return await openBuiltin(this, this.#session, group, offers, deadline);
      throw unsupportedError(`Group '${group.name}'`, lobby.backend, 'cannot have subgroups on transports');
    } finally {
      deadline.stop();
    }
  }

  /** Comes before this process's first group is made. Does nothing unless a trace was asked for. */
  async openTrace(group: GroupIdentity, generation: string): Promise<void> {
    const folder = traceFolder();
    if (!folder) return;
    this.holdings.trace = new (await import('../observe/trace-file.js')).TraceFile(folder, generation, group);
  }

  #opened(): Promise<MeetingStore | undefined> | undefined {
    return this.#meeting?.catch(() => undefined);
  }

  /** If it fails, it leaves nothing open. */
  async #openRegistered(
    offer: BackendOffer,
    { owner, ...group }: Omit<JoinRequest, 'options' | 'secret' | 'signal'> & Relations,
    deadline: Deadline,
  ): Promise<GroupState> {
    const { secret, transports, launch } = this.settings;
    const { asked } = offer;
    const request = { ...group, secret, options: transports.get(asked) ?? {}, signal: deadline.signal };
    deadline.notice.waitFor(() => awaitedOnBackend(offer, group));
    const backend = await joinRegistered((await findBackend(asked))!, request);
    let state: GroupState | undefined;
    try {
      const generation = backend.generation ?? `${group.name}/${launch.jobId}/${launch.masterPort}`;
      if (group.id === WORLD_ID) await this.openTrace(group, generation);
      state = new GroupState(this, backend, { ...group, owner });
      await barrier(now, state, INIT, { timeout: deadline.left(), signal: deadline.userSignal });
      return state;
    } catch (error) {
      await (state ?? backend).close();
      throw error;
    }
  }

  /** Over the parent's backend, which notices a death. */
  async #exchangeOffers(lobby: GroupState, backend: readonly string[], signal: AbortSignal | undefined) {
    const { name, ranks } = lobby;
    const { rank, transports } = this.settings;
    let refusal: unknown;
    const own = await offerBackends(backend, transports).catch((error) => {
      refusal = error;
      return failureOf(rank, error, false);
    });
    const offers = await withObjects<Answer[]>(lobby, ALL_GATHER_OBJECT, own, { signal });
    if (refusal) throw refusal;
    for (const [index, offer] of offers.entries()) {
      const difference = 'asked' in offer && differenceOf(offer, offers[0] as BackendOffer);
      const failure =
        'asked' in offer ? difference && disagreement(ranks[index], ranks[0], difference) : offer;
      if (failure) throw errorOf(joining(rank, name), failure);
    }
    return offers as BackendOffer[];
  }
}
