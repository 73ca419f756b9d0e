import { DistTimeoutError } from '@allranks/core';
import { deriveId, type GroupState, type GrowRequest } from '../backend/group-state.js';
import { briefly } from '../join/deadline.js';
import type { JoinFailure } from '../join/join-failure.js';
import { isAlive } from '../join/process-mark.js';
import type { Session } from '../join/session.js';
import { say } from '../observe/debug-level.js';
import { RollCall } from './roll-call.js';
import { fullGroup, nextRank, objectionTo } from './vetting.js';
import { GONE, type Invitation, type Stage, type Ticket, WAITING, WaitingRoom } from './waiting-room.js';

const LOOK_MS = 25;
const TROUBLED_LOOK_MS = 1000;
/** An older look does not count. The event loop has been blocked since. */
const STALE_MS = 250;

/** The member of a world that deals with newcomers through the store. It is the first, and serves from the first `grow` on. */
export class Doorkeeper {
  /** Why the store cannot be used, and since when by `performance.now()`. */
  trouble: { readonly cause: Error; readonly since: number } | undefined;
  /** Whether the members are dealing with newcomers now. */
  isAdmitting = false;
  readonly #opening: Promise<{ session: Session; room: WaitingRoom }>;
  /** Those that wait, and against whom nothing speaks. */
  #tickets = new Map<string, Ticket>();
  #reading = Promise.resolve();
  #lookedAt = -Infinity;
  #askedAt = -Infinity;
  #rollCall: RollCall | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly world: GroupState,
    session: Promise<Session>,
  ) {
    this.#opening = session.then((opened) => ({ session: opened, room: new WaitingRoom(opened.store) }));
    void this.#watch();
  }

  hasNews(): boolean {
    this.#askedAt = performance.now();
    if (this.trouble) return false;
    if (this.#askedAt - this.#lookedAt > STALE_MS) return true;
    return this.#rollCall ? this.#rollCall.isOver : this.#tickets.size > 0;
  }

  close(): void {
    clearTimeout(this.#timer);
  }

  /** Finds the newcomers that live and fit, if they are enough, and has them promise to come. */
  async choose({ minSize, maxSize }: GrowRequest): Promise<Invitation | undefined> {
    if (this.trouble) return undefined;
    const { size } = this.world;
    return this.#use(async (room, session) => {
      const early = this.#rollCall;
      this.#rollCall = undefined;
      await early?.answers;
      await this.#readTickets(room, session);
      if (size >= maxSize) await this.turnAway([...this.#tickets.keys()], fullGroup(maxSize));
      if (this.#tickets.size === 0 || size + this.#tickets.size < minSize) return undefined;
      const { trial, answers } = early?.covers(this.#tickets.keys()) ? early : this.#newRollCall(room, true);
      const coming = (await answers).filter(({ id }) => this.#tickets.has(id));
      const guests = size + coming.length < minSize ? [] : coming.slice(0, maxSize - size);
      const rest = coming.slice(guests.length);
      await Promise.all(rest.map(({ id }) => room.move(id, { is: 'coming', trial }, WAITING)));
      return guests.length > 0 ? this.#invitationFor(session, guests, trial) : undefined;
    });
  }

  /** Those that still wait, besides these. */
  others(ids: readonly string[]): string[] {
    return [...this.#tickets.keys()].filter((id) => !ids.includes(id));
  }

  async turnAway(ids: readonly string[], failure: JoinFailure, retry = false): Promise<void> {
    const refuse = async (room: WaitingRoom, id: string) => {
      const place = this.#tickets.get(id)?.place;
      this.#tickets.delete(id);
      if (place && isAlive(place.process) === false) return room.remove(id);
      await room.move(id, await room.stage(id), { is: 'refused', failure, retry });
      await room.dequeue(id);
    };
    await this.#use((room) => Promise.all(ids.map((id) => refuse(room, id))));
  }

  /** The members go on if the store fails or hangs. */
  async #use<T>(task: (room: WaitingRoom, session: Session) => Promise<T>): Promise<T | undefined> {
    const run = this.#opening.then(({ room, session }) => task(room, session));
    const outcome = await briefly(
      run.then(
        (value) => ({ value }),
        (cause: Error) => ({ cause }),
      ),
    );
    if (outcome && 'value' in outcome) return outcome.value;
    const cause = outcome?.cause ?? new DistTimeoutError('The store does not answer');
    if (!this.trouble && this.world.open) {
      const { name, ranks, rank } = this.world;
      say(
        ranks[rank],
        `the group '${name}' cannot admit newcomers while its store is out of reach. ${cause.message}`,
      );
    }
    // Later looks must not wait for one that may never end.
    this.#reading = Promise.resolve();
    this.trouble = { cause, since: this.trouble?.since ?? performance.now() };
    return undefined;
  }

  async #watch(isOpen = false): Promise<void> {
    const answered = await this.#use(async (room, session) => {
      if (!isOpen) {
        const members = this.world.ranks.map((rank) => [rank, session.places.get(rank)!.process] as const);
        await Promise.all([room.open(), room.announce(members, [])]);
      }
      await this.#readTickets(room, session);
      // Members that ask again and again work on meanwhile, and so never wait for a newcomer that has died.
      const isAsking = this.world.open && !this.isAdmitting && performance.now() - this.#askedAt < STALE_MS;
      if (isAsking && this.#tickets.size > 0 && !this.#rollCall)
        this.#rollCall = this.#newRollCall(room, false);
      return true;
    });
    if (!this.world.open) return;
    const again = () => this.#watch(isOpen || answered);
    this.#timer = setTimeout(again, answered ? LOOK_MS : TROUBLED_LOOK_MS).unref();
  }

  /** Deals with all that needs no word of the members. Calls take turns, since each goes by what the last has found. */
  #readTickets(room: WaitingRoom, session: Session): Promise<void> {
    const read = async (id: string) => {
      const ticket = this.#tickets.get(id) ?? (await room.ticket(id));
      const objection = this.#judge(id, ticket, session);
      if (!objection) return [[id, ticket!] as const];
      await (objection === GONE ? room.remove(id) : this.turnAway([id], objection as JoinFailure));
      return [];
    };
    const readAll = async () => {
      const askedAt = performance.now();
      this.#tickets = new Map((await Promise.all((await room.queue()).map(read))).flat());
      this.trouble = undefined;
      this.#lookedAt = askedAt;
    };
    this.#reading = this.#reading.then(readAll, readAll);
    return this.#reading;
  }

  #judge(id: string, ticket: Ticket | undefined, session: Session): JoinFailure | Stage | undefined {
    try {
      if (ticket?.id !== id) return GONE;
      const objection = objectionTo(ticket, session, this.world.ranks);
      return objection ?? (isAlive(ticket.place.process) === false ? GONE : undefined);
    } catch {
      // No newcomer has written this.
      return GONE;
    }
  }

  #newRollCall(room: WaitingRoom, overrules: boolean): RollCall {
    const trial = deriveId(this.world.id, 'trial', this.world.count('trial'));
    return new RollCall(room, trial, [...this.#tickets.values()], overrules);
  }

  #invitationFor(session: Session, guests: readonly Ticket[], trial: number): Invitation {
    const { ranks, legacy } = this.world;
    const first = nextRank(session);
    return {
      trial,
      ranks: [...ranks, ...guests.map((_, index) => first + index)],
      places: [...ranks.map((rank) => session.places.get(rank)!), ...guests.map(({ place }) => place)],
      offers: [...ranks.map((rank) => session.offers.get(rank)!), ...guests.map(({ offer }) => offer)],
      guests: guests.map(({ id }) => id),
      generation: session.generation,
      checked: session.checked,
      connect: session.settings.connect,
      heritage: legacy,
    };
  }
}
