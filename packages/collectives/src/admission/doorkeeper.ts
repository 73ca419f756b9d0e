import { setTimeout as sleep } from 'node:timers/promises';
import { DistTimeoutError } from '@allranks/core';
import { deriveId, type GroupState, type GrowRequest } from '../backend/group-state.js';
import { briefly } from '../join/deadline.js';
import type { JoinFailure } from '../join/join-failure.js';
import { isAlive } from '../join/process-mark.js';
import type { Session } from '../join/session.js';
import { say } from '../observe/debug-level.js';
import { fullGroup, nextRank, objectionTo } from './vetting.js';
import { GONE, type Invitation, type Stage, type Ticket, WAITING, WaitingRoom } from './waiting-room.js';

const LOOK_MS = 25;
const TROUBLED_LOOK_MS = 1000;
/** An older look does not count. The event loop has been blocked since. */
const STALE_MS = 250;
/** How long a newcomer has to answer a call. Only that shows whether one on another host lives. */
const ANSWER_MS = 1000;

/** The member of a world that deals with newcomers through the store. It is the first, and serves from the first `grow` on. */
export class Doorkeeper {
  /** Why the store cannot be used, and since when by `performance.now()`. */
  trouble: { readonly cause: Error; readonly since: number } | undefined;
  readonly #opening: Promise<{ session: Session; room: WaitingRoom }>;
  /** Those that wait, and against whom nothing speaks. */
  #tickets = new Map<string, Ticket>();
  #hasQueue = true;
  #lookedAt = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly world: GroupState,
    session: Promise<Session>,
  ) {
    this.#opening = session.then((opened) => ({ session: opened, room: new WaitingRoom(opened.store) }));
    void this.#watch();
  }

  hasNews(): boolean {
    return !this.trouble && (this.#hasQueue || performance.now() - this.#lookedAt > STALE_MS);
  }

  close(): void {
    clearTimeout(this.#timer);
  }

  /** Finds the newcomers that live and fit, if they are enough, and has them promise to come. */
  async choose({ minSize, maxSize }: GrowRequest): Promise<Invitation | undefined> {
    if (this.trouble) return undefined;
    const { size } = this.world;
    return this.#use(async (room, session) => {
      await this.#readTickets(room, session);
      if (size >= maxSize) await this.turnAway([...this.#tickets.keys()], fullGroup(maxSize));
      if (this.#tickets.size === 0 || size + this.#tickets.size < minSize) return undefined;
      const trial = deriveId(this.world.id, 'trial', this.world.count('trial'));
      const tickets = [...this.#tickets.values()];
      const answers = await Promise.all(tickets.map(({ id }) => this.#call(room, id, trial)));
      const coming = tickets.filter((_, index) => answers[index]);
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
    this.trouble = { cause, since: this.trouble?.since ?? performance.now() };
    return undefined;
  }

  async #watch(isOpen = false): Promise<void> {
    const queue = await this.#use(async (room, { places }) => {
      if (!isOpen) {
        const members = this.world.ranks.map((rank) => [rank, places.get(rank)!.process] as const);
        await Promise.all([room.open(), room.announce(members)]);
      }
      return this.#readQueue(room);
    });
    if (!this.world.open) return;
    const again = () => this.#watch(isOpen || queue !== undefined);
    this.#timer = setTimeout(again, queue ? LOOK_MS : TROUBLED_LOOK_MS).unref();
  }

  async #readQueue(room: WaitingRoom): Promise<string[]> {
    const askedAt = performance.now();
    const queue = await room.queue();
    this.trouble = undefined;
    this.#hasQueue = queue.length > 0;
    this.#lookedAt = askedAt;
    return queue;
  }

  async #readTickets(room: WaitingRoom, session: Session): Promise<void> {
    const queue = await this.#readQueue(room);
    const read = async (id: string) => {
      const ticket = this.#tickets.get(id) ?? (await room.ticket(id).catch(() => undefined));
      const objection = this.#judge(id, ticket, session);
      if (!objection) return [[id, ticket!] as const];
      await (objection === GONE ? room.remove(id) : this.turnAway([id], objection as JoinFailure));
      return [];
    };
    this.#tickets = new Map((await Promise.all(queue.map(read))).flat());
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

  /** Says whether the newcomer is coming. One that gives no answer is dropped, and queues again if it lives. */
  async #call(room: WaitingRoom, id: string, trial: number): Promise<boolean> {
    const called: Stage = { is: 'called', trial };
    const { process } = this.#tickets.get(id)!.place;
    const end = performance.now() + ANSWER_MS;
    // A doorkeeper that died may have left it at any stage.
    let stage = await room.stage(id);
    if (stage.is !== 'gone' && (await room.move(id, stage, called))) {
      do {
        await sleep(1);
        if (performance.now() > end || isAlive(process) === false) await room.move(id, called, GONE);
        stage = await room.stage(id);
      } while (stage.is === 'called');
      if (stage.is === 'coming') return true;
    }
    this.#tickets.delete(id);
    await room.remove(id);
    return false;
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
