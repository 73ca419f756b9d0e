import type {
  Call,
  Channel,
  Executor,
  Failure,
  Observer,
  PeerTraffic,
  Plan,
  Schedule,
  Ticket,
} from '@allranks/core';
import { overlaps } from '../call/overlap.js';
import { echoOf, sourceOf } from './echo.js';

/** An operation on one of the rails. Its ticket there is 0 while it is held back. */
interface Ride {
  readonly channel: RoundRobinChannel;
  readonly rail: number;
  ticket: Ticket;
}

/** A collective that has not settled. */
interface Turn extends Ride {
  readonly plan: RailPlans;
  readonly arrays: readonly ArrayBufferView[];
  readonly factor: number;
  readonly deadline: number;
  readonly observer: Observer;
}

/** One schedule, compiled for every rail. A collective that is held back keeps it. */
class RailPlans implements Plan {
  users = 1;

  constructor(readonly plans: readonly Plan[]) {}

  release(): void {
    if (--this.users === 0) for (const plan of this.plans) plan.release();
  }
}

/** How long a block lasts on one rail while a collective is held back by another. */
const SLICE_MS = 1;

/**
 * Spreads work over several executors, the rails, one for each network interface. Collectives take the rails
 * in turn, and messages take the rail of their slot, so all ranks choose alike.
 */
export class RoundRobinExecutor implements Executor {
  readonly block?: (ticket: Ticket, timeout: number) => void;
  /** The channels that hold a collective back. */
  readonly holding = new Set<RoundRobinChannel>();
  readonly #rides = new Map<Ticket, Ride>();
  #lastTicket = 0;

  constructor(readonly rails: readonly Executor[]) {
    if (rails.every((rail) => rail.block)) this.block = this.#block;
  }

  openChannel(id: number, ranks: readonly number[]): Channel {
    return new RoundRobinChannel(
      this,
      this.rails.map((rail) => rail.openChannel(id, ranks)),
    );
  }

  /** Gives a ride a ticket, and an observer that takes the ticket back. */
  board(ride: Ride, observer: Observer): { ticket: () => Ticket; observer: Observer } {
    const ticket = ++this.#lastTicket;
    this.#rides.set(ticket, ride);
    const settle: Observer['settle'] = (failure, source, byteLength) => {
      this.#rides.delete(ticket);
      observer.settle(failure, source, byteLength);
    };
    return { ticket: () => (this.#rides.has(ticket) ? ticket : 0), observer: { settle } };
  }

  drive(ticket: Ticket): void {
    const ride = this.#rides.get(ticket);
    if (ride?.ticket) this.rails[ride.rail].drive(ride.ticket);
  }

  cancel(ticket: Ticket, reason: string): void {
    const ride = this.#rides.get(ticket);
    if (ride && 'plan' in ride) ride.channel.abort(reason);
    else if (ride) this.rails[ride.rail].cancel(ride.ticket, reason);
  }

  holdTimeouts(held: boolean): void {
    for (const rail of this.rails) rail.holdTimeouts(held);
  }

  losses(): Failure[] {
    const all = this.rails.flatMap((rail) => rail.losses());
    return all.filter(
      ({ ranks }, index) => all.findIndex((other) => other.ranks[0]?.rank === ranks[0]?.rank) === index,
    );
  }

  traffic(peer: number): PeerTraffic {
    return this.rails
      .map((rail) => rail.traffic(peer))
      .reduce((total, each) => ({
        transport: total.transport,
        connected: total.connected || each.connected,
        bytesSent: total.bytesSent + each.bytesSent,
        bytesReceived: total.bytesReceived + each.bytesReceived,
      }));
  }

  #block(ticket: Ticket, timeout: number): void {
    const end = performance.now() + timeout;
    do {
      for (const channel of this.holding) channel.poll();
      const ride = this.#rides.get(ticket);
      if (!ride) return;
      const { rail, ticket: inner } = ride.ticket ? ride : (ride.channel.oldest() ?? ride);
      const left = Math.max(0, end - performance.now());
      this.rails[rail].block!(inner, this.holding.size > 0 ? Math.min(left, SLICE_MS) : left);
    } while (performance.now() < end);
  }
}

/**
 * Collectives on different rails run at the same time, so one that shares memory with an earlier one is held
 * back until that has settled, and all later ones with it.
 */
class RoundRobinChannel implements Channel {
  readonly #running = new Set<Turn>();
  readonly #held: Turn[] = [];
  #calls = 0;
  #failure: Failure | undefined;

  constructor(
    private readonly executor: RoundRobinExecutor,
    private readonly channels: readonly Channel[],
  ) {}

  compile(schedule: Schedule, call: Call): Plan {
    return new RailPlans(this.channels.map((channel) => channel.compile(schedule, call)));
  }

  run(
    plan: Plan,
    arrays: readonly ArrayBufferView[],
    factor: number,
    timeout: number,
    observer: Observer,
  ): Ticket {
    const rail = this.#calls++ % this.channels.length;
    const deadline = performance.now() + timeout;
    const call = {
      channel: this,
      rail,
      ticket: 0,
      plan: plan as RailPlans,
      arrays: [...arrays],
      factor,
      deadline,
    };
    const boarded = this.executor.board(call, observer);
    call.plan.users++;
    this.#held.push(Object.assign(call, { observer: boarded.observer }));
    this.#release();
    return boarded.ticket();
  }

  send(data: ArrayBufferView, peer: number, slot: number, timeout: number, observer: Observer): Ticket {
    return this.#transfer(slot, observer, (channel, each) => channel.send(data, peer, slot, timeout, each));
  }

  recv(
    data: ArrayBufferView,
    sources: number | readonly number[],
    slot: number,
    timeout: number,
    observer: Observer,
  ): Ticket {
    return this.#transfer(slot, observer, (channel, each) =>
      channel.recv(data, sources, slot, timeout, each),
    );
  }

  failure(): Failure | undefined {
    if (this.#failure) return this.#failure;
    const failures = this.channels.flatMap((channel, rail) => {
      const failure = channel.failure();
      return failure ? [sourceOf(failure) ?? this.#renumber(failure, rail)] : [];
    });
    // An abort may be an echo that had no room for its failure.
    this.#failure = failures.find(({ kind }) => kind !== 'aborted') ?? failures[0];
    return this.#failure;
  }

  departed(): number[] {
    return this.channels[0].departed?.() ?? [];
  }

  abort(reason: string): void {
    // A failure that one rail has already is the cause, and must reach the others first.
    this.#echo();
    for (const channel of this.channels) channel.abort(reason);
    this.#release();
  }

  close(): void {
    for (const channel of this.channels) channel.close();
    this.#release();
  }

  oldest(): Ride | undefined {
    return this.#running.values().next().value;
  }

  /** Does what the event loop would, for a thread that blocks. */
  poll(): void {
    for (const { rail, ticket } of this.#running) this.executor.rails[rail].block!(ticket, 0);
    this.#release();
  }

  #transfer(
    slot: number,
    observer: Observer,
    start: (channel: Channel, observer: Observer) => Ticket,
  ): Ticket {
    const ride = { channel: this, rail: slot % this.channels.length, ticket: 0 };
    const boarded = this.executor.board(ride, {
      settle: (failure, source, byteLength) =>
        observer.settle(failure && (sourceOf(failure) ?? failure), source, byteLength),
    });
    const failure = this.failure();
    if (failure) boarded.observer.settle(failure, -1, 0);
    else ride.ticket = start(this.channels[ride.rail], boarded.observer);
    return boarded.ticket();
  }

  /** Gives the failure of any rail, once it has been passed on to the others. */
  #echo(): Failure | undefined {
    const failure = this.failure();
    if (failure) {
      const echo = echoOf(failure);
      for (const channel of this.channels) channel.abort(echo);
    }
    return failure;
  }

  /** Starts the collectives that need wait no longer, or fails them if a rail has failed. */
  #release(): void {
    let failure = this.#echo();
    while (this.#held.length > 0 && (failure || !this.#mustWait(this.#held[0]))) {
      const turn = this.#held.shift()!;
      if (failure) turn.observer.settle(failure, -1, 0);
      else this.#start(turn);
      turn.plan.release();
      // It may have failed at once, and then those behind it must not start on another rail.
      if (turn.ticket === 0) failure = this.failure();
    }
    if (this.#held.length > 0) this.executor.holding.add(this);
    else this.executor.holding.delete(this);
  }

  #mustWait({ rail, arrays }: Turn): boolean {
    for (const earlier of this.#running) {
      if (earlier.rail === rail) continue;
      // A barrier has no arrays, and stands for everything before it.
      if (arrays.length === 0 || arrays.some((a) => earlier.arrays.some((b) => overlaps(a, b)))) return true;
    }
    return false;
  }

  #start(turn: Turn): void {
    const { rail, plan, arrays, factor, deadline, observer } = turn;
    const settle = (failure: Failure | undefined) => {
      this.#running.delete(turn);
      if (failure)
        this.#failure ??= failure.kind === 'aborted' ? sourceOf(failure) : this.#renumber(failure, rail);
      observer.settle(failure && (this.#failure ?? failure), -1, 0);
      if (failure || this.#held.length > 0) queueMicrotask(() => this.#release());
    };
    this.#running.add(turn);
    const timeout = Math.max(0, Math.ceil(deadline - performance.now()));
    turn.ticket = this.channels[rail].run(plan.plans[rail], arrays, factor, timeout, { settle });
  }

  /** A rail counts only its own collectives. */
  #renumber(failure: Failure, rail: number): Failure {
    if (failure.sequence === undefined) return failure;
    const position = (sequence: number) => sequence * this.channels.length + rail;
    const total = (count: number | undefined) => count && position(count - 1) + 1;
    const ranks = failure.ranks.map((each) => ({
      ...each,
      entered: total(each.entered),
      finished: total(each.finished),
    }));
    const detail = [failure.detail, `as seen on network interface ${rail + 1}`].filter(Boolean).join(', ');
    return { ...failure, sequence: position(failure.sequence), ranks, detail };
  }
}
