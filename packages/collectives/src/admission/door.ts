import { setTimeout as sleep } from 'node:timers/promises';
import { DistError, DistNetworkError, DistStoreError, DistTimeoutError } from '@allranks/core';
import { type Door, deriveId, type GroupState, type GrowRequest } from '../backend/group-state.js';
import { ALL_GATHER_OBJECT, GROW } from '../call/kinds.js';
import { closedError, listRanks, subjectOf } from '../call/wording.js';
import { briefly } from '../join/deadline.js';
import type { JoinedJob } from '../join/job.js';
import type { JoinFailure } from '../join/join-failure.js';
import type { Session } from '../join/session.js';
import { log, say } from '../observe/debug-level.js';
import { withObjects } from '../operations/object-collectives.js';
import { afterObjects } from '../operations/two-steps.js';
import { errorOf } from '../work/operation.js';
import { Doorkeeper } from './doorkeeper.js';
import { patienceFor, Trial } from './trial.js';
import { fullGroup } from './vetting.js';
import { vote } from './vote.js';
import { type Invitation, type Members, type Stage, WAITING, WaitingRoom } from './waiting-room.js';
import { moveOutOfMemory, takeKeysAlong } from './world-of-one.js';

const ROUND_MS = 20;
const MOST_TRIES = 50;
/** Besides a trial, a member may wait for the store a few times. */
const SLACK_MS = 30_000;
/** How long a group that is too small waits for its store to come back. */
const STORE_PATIENCE_MS = 30_000;

/** What a member says in each round. */
interface Word {
  readonly invitation?: Invitation;
  readonly aborted: boolean;
  readonly expired: boolean;
  /** From the doorkeeper: why the store cannot be used, and whether that has lasted too long. */
  readonly trouble?: { readonly text: string; readonly lasting: boolean };
}

/** How a call ends that leaves no member in doubt. */
type Outcome = { readonly grown?: GroupState } | { readonly error: unknown };

const membersOf = ({ ranks, places }: Invitation): Members =>
  ranks.map((rank, index) => [rank, places[index].process]);

/** The members' side of admission. They talk in a lobby: a subgroup of them all, so the user's calls keep their order. */
export class WorldDoor implements Door {
  readonly #session: Promise<Session>;
  readonly #keeper: Doorkeeper | undefined;
  #lobby: GroupState | undefined;

  constructor(
    private readonly job: JoinedJob,
    private readonly first: Session,
    private readonly world: GroupState,
  ) {
    const closing = new AbortController();
    this.#session = moveOutOfMemory(first, job.holdings, closing.signal);
    this.#keeper = world.rank === 0 ? new Doorkeeper(world, this.#session) : undefined;
    world.onClosing.add(() => {
      closing.abort();
      this.#keeper?.close();
      this.#lobby?.close().catch(() => {});
    });
  }

  hasNews(): boolean {
    return this.#keeper?.hasNews() ?? false;
  }

  abandon(): void {
    if (!this.world.open) return;
    const lobby = this.#enterLobby();
    lobby.abort('its call of grow failed');
    lobby.close().catch(() => {});
  }

  async admit(request: GrowRequest): Promise<GroupState | undefined> {
    const { world } = this;
    if (this.#keeper) this.#keeper.isAdmitting = true;
    const outcome = await this.#negotiate(request).catch((error) => {
      if (!world.open) throw closedError(world, GROW.name);
      const failure = world.backend.failure?.();
      world.abort('its call of grow failed');
      this.abandon();
      // An abort only follows from what has ended the call.
      const saysMore = failure && !(failure.kind === 'aborted' && error instanceof DistNetworkError);
      throw saysMore ? errorOf(world, GROW.name, failure) : error;
    });
    // A world that has failed or grown admits nobody again.
    if (this.#keeper) this.#keeper.isAdmitting = 'grown' in outcome;
    if ('error' in outcome) throw outcome.error;
    return outcome.grown;
  }

  #enterLobby(): GroupState {
    const { world } = this;
    const { name, rank, ranks } = world;
    const timeout = world.timeout + patienceFor(world.size) + SLACK_MS;
    const lobby = { id: deriveId(world.id, 'door'), name, rank, ranks, timeout };
    this.#lobby ??= world.subgroup({ ...lobby, origin: 'localSync', index: 0 }, { owner: world });
    return this.#lobby;
  }

  #gather<T>(own: T): PromiseLike<T[]> {
    if (!this.world.open) throw closedError(this.world, GROW.name);
    return withObjects<T[]>(this.#enterLobby(), ALL_GATHER_OBJECT, own, {});
  }

  async #negotiate(request: GrowRequest): Promise<Outcome> {
    const { world } = this;
    // Their second halves would fail when the world closes.
    await afterObjects(world, GROW);
    for (;;) {
      const failure = world.backend.failure?.();
      if (failure) throw errorOf(world, GROW.name, failure);
      const own = this.#wordOn(request, await this.#keeper?.choose(request));
      const words = await this.#gather(own).then(undefined, async (error) => {
        await this.#tell(own.invitation, WAITING);
        throw error;
      });
      const { invitation } = words[0];
      if (words.some(({ aborted }) => aborted)) {
        await this.#tell(own.invitation, WAITING);
        return { error: own.aborted ? request.signal!.reason : this.#givenUp(words) };
      }
      if (invitation) {
        const grown = await this.#attempt(invitation, request);
        if (grown) return { grown };
      } else if (world.size >= request.minSize) return {};
      else if (words.some(({ expired, trouble }) => expired || trouble?.lasting)) {
        return { error: this.#tooSmall(request, words[0]) };
      } else await sleep(ROUND_MS);
    }
  }

  #wordOn({ signal, end }: GrowRequest, invitation: Invitation | undefined): Word {
    const now = performance.now();
    const known = this.#keeper?.trouble;
    const trouble = known && { text: known.cause.message, lasting: now - known.since > STORE_PATIENCE_MS };
    return { invitation, aborted: signal?.aborted === true, expired: now >= end, trouble };
  }

  /** Gives nothing if some newcomers were at fault, and have been turned away. */
  async #attempt(invitation: Invitation, { maxSize }: GrowRequest): Promise<GroupState | undefined> {
    const { world } = this;
    const lobby = this.#enterLobby();
    const session = await this.#session;
    const room = new WaitingRoom(session.store);
    const trial = new Trial(this.job, session, invitation);
    if (this.#keeper) await briefly(takeKeysAlong(this.first, session).then(() => room.invite(invitation)));
    try {
      const failure = await trial.run(lobby.signal, world);
      const { yes: admitted, lost } = await vote(lobby, !failure && !world.backend.failure?.());
      const told = this.#tell(invitation, admitted ? { is: 'admitted' } : WAITING);
      // Nobody waits for these but the store's `close`.
      const chores = this.#keeper
        ? [
            room.withdraw(invitation.trial),
            admitted && room.announce(membersOf(invitation), session.places.keys()),
          ]
        : [];
      void Promise.allSettled([...chores, trial.clear()]);
      await told;
      if (!admitted && lost.length > 0) throw this.#deserted(lost);
      if (!admitted) return await this.#blame(invitation, failure).then(() => undefined);
      if (invitation.ranks.length >= maxSize) {
        await this.#keeper?.turnAway(this.#keeper.others(invitation.guests), fullGroup(maxSize));
      }
      if (!world.open) throw closedError(world, GROW.name);
      const newcomers = listRanks(invitation.ranks.slice(world.size));
      log('info', session.rank, `admitted ${newcomers} to group '${world.name}'`);
      return trial.conclude({ predecessor: world });
    } finally {
      void trial.close();
    }
  }

  /** Every member that knows the verdict passes it on, since any may die. */
  async #tell(invitation: Invitation | undefined, verdict: Stage): Promise<void> {
    if (!invitation) return;
    const room = new WaitingRoom((await this.#session).store);
    const coming: Stage = { is: 'coming', trial: invitation.trial };
    const write = () => Promise.all(invitation.guests.map((id) => room.move(id, coming, verdict)));
    const insist = async () => {
      for (let tries = 1; tries <= MOST_TRIES; tries++) {
        await sleep(tries * ROUND_MS, undefined, { ref: false });
        if (await briefly(write())) return;
      }
    };
    // A newcomer that is a member and does not know it would hold up the new group.
    if (!(await briefly(write()))) void insist();
  }

  /** Turns away the newcomers that the failures name, else those that reported them, else all. */
  async #blame({ ranks, guests }: Invitation, own: JoinFailure | undefined): Promise<void> {
    const { world } = this;
    const failures = (await this.#gather(own)).filter((each) => each !== undefined);
    if (!this.#keeper || failures.length === 0) return;
    const among = (some: readonly (number | undefined)[]) =>
      guests.filter((_, index) => some.includes(ranks[world.size + index]));
    const named = among(failures.flatMap((failure) => failure.ranks));
    const suspects = [named, among(failures.map(({ reporter }) => reporter)), guests].find(
      (ids) => ids.length > 0,
    )!;
    const meant = listRanks(suspects.map((id) => ranks[world.size + guests.indexOf(id)]));
    const text = `the group could not connect with what would have been ${meant}: ${failures[0].text}`;
    say(world.ranks[0], `a newcomer to '${world.name}' was left out, because ${text}`);
    await this.#keeper.turnAway(
      suspects,
      { ...failures[0], text, ranks: [] },
      guests.length > 1 || named.length === 0,
    );
  }

  #deserted(ranks: number[]): DistError {
    const message = `${subjectOf(this.world, GROW.name)} failed: ${listRanks(ranks)} left the group meanwhile.`;
    return new DistNetworkError(message, { code: 'ERR_DIST_PEER_LEFT', ranks });
  }

  #givenUp(words: readonly Word[]): DistError {
    const ranks = this.world.ranks.filter((_, member) => words[member].aborted);
    const message = `${subjectOf(this.world, GROW.name)} failed: a signal ended it on ${listRanks(ranks)}.`;
    return new DistError(`${message} The group is still usable.`, { code: 'ERR_DIST_CANCELLED', ranks });
  }

  #tooSmall({ minSize, timeout }: GrowRequest, { trouble }: Word): DistError {
    const start = `${subjectOf(this.world, GROW.name)} failed: the group has ${this.world.size} of the ${minSize} ranks of minSize`;
    const end = 'The group is still usable.';
    if (!trouble) {
      return new DistTimeoutError(
        `${start}, and too few newcomers came within ${timeout} ms. They need \`late: true\`, and the same store and name. ${end}`,
      );
    }
    const message = `${start}, and no newcomer can reach it without its store (${trouble.text}). ${end}`;
    return new DistStoreError(message, { code: 'ERR_DIST_STORE_LOST' });
  }
}
