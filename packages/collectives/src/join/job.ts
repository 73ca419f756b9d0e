import { findBackend, type GroupIdentity } from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import type { GroupState, Job } from '../backend/group-state.js';
import { ALL_GATHER_OBJECT } from '../call/kinds.js';
import { unsupportedError } from '../call/wording.js';
import type { TraceFile } from '../observe/trace-file.js';
import { withObjects } from '../operations/object-collectives.js';
import { Users } from '../work/users.js';
import { openBuiltin } from './connect.js';
import { Deadline } from './deadline.js';
import { errorOf, failureOf, type JoinFailure, joining } from './join-failure.js';
import { type BackendOffer, differenceOf, offerBackends } from './offer.js';
import { type MeetingStore, openMeetingStore } from './open-store.js';
import { disagreement } from './peer-record.js';
import { openRegistered } from './registered.js';
import { openSession, type Session } from './session.js';
import type { Settings } from './settings.js';

/** Subgroups derive theirs from this. */
const WORLD_ID = 2;

/** One call of `init`: it joins the world and those subgroups that have a backend of their own. */
export class JoinedJob implements Job {
  trace: TraceFile | undefined;
  checked = false;
  readonly users = new Users(async () => {
    this.trace?.close();
    await this.#session?.close();
    await this.#meeting?.then(
      (meeting) => meeting.close(),
      () => {},
    );
  });
  /** Of a world on the built-in backend. */
  #session: Session | undefined;
  /** Of a world on another, once that has asked for it. */
  #meeting: Promise<MeetingStore> | undefined;

  constructor(private readonly settings: Settings) {}

  async joinWorld(deadline: Deadline): Promise<GroupState> {
    const { settings } = this;
    const { name, rank, timeout, meeting, launch } = settings;
    const world = { id: WORLD_ID, name, rank, ranks: [...Array(settings.worldSize).keys()], timeout };
    const openTrace = async (generation: string) => {
      const folder = process.env.ALLRANKS_TRACE;
      if (folder)
        this.trace = new (await import('../observe/trace-file.js')).TraceFile(folder, generation, world);
    };
    const offer = await offerBackends(settings.backend, settings.transports);
    if (!offer.registered) {
      const session = await openSession(settings, offer, deadline);
      this.#session = session;
      this.checked = session.checked;
      return openBuiltin(this, session, world, {}, session.offers, deadline, () =>
        openTrace(session.generation),
      );
    }
    const openStore = async () => {
      this.#meeting ??= openMeetingStore(settings, deadline);
      return (await this.#meeting).store;
    };
    const initMethod = meeting instanceof URL ? meeting : undefined;
    const request = { ...world, ...this.#secretAndOptions(offer), initMethod, openStore };
    const group = await openRegistered(
      this,
      (await findBackend(offer.asked))!,
      request,
      {},
      deadline,
      (joined) => openTrace(joined.generation ?? `${name}/${launch.jobId}/${launch.masterPort}`),
    );
    (await this.#meeting)?.allOpened?.();
    return group;
  }

  async joinSubgroup(
    lobby: GroupState,
    identity: GroupIdentity,
    owner: GroupState,
    backend: readonly string[],
    signal: AbortSignal | undefined,
  ): Promise<GroupState> {
    const deadline = new Deadline(identity.timeout, signal);
    try {
      const offers = await this.#exchangeOffers(lobby, backend, signal);
      const [offer] = offers;
      if (offer.registered) {
        const openStore = async () => new PrefixStore(`groups/${identity.id}`, lobby.backend.store);
        const request = { ...identity, ...this.#secretAndOptions(offer), initMethod: undefined, openStore };
        return await openRegistered(this, (await findBackend(offer.asked))!, request, { owner }, deadline);
      }
      if (this.#session) return await openBuiltin(this, this.#session, identity, { owner }, offers, deadline);
      throw unsupportedError(
        `The group '${identity.name}'`,
        lobby.backend,
        'cannot have subgroups on transports',
      );
    } finally {
      deadline.stop();
    }
  }

  #secretAndOptions({ asked }: BackendOffer) {
    return { secret: this.settings.secret, options: this.settings.transports.get(asked) ?? {} };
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
    const offers = await withObjects<(BackendOffer | JoinFailure)[]>(lobby, ALL_GATHER_OBJECT, own, {
      signal,
    });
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
