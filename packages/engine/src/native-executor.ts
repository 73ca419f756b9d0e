import { constants } from 'node:buffer';
import type {
  BoundRun,
  Call,
  Channel,
  Executor,
  Failure,
  MessageObserver,
  Observer,
  PeerTraffic,
  Plan,
  Schedule,
  Ticket,
} from '@allranks/core';
import {
  addon,
  type ChannelHandle,
  type ContextHandle,
  deliver,
  holdsMemory,
  isPending,
  observe,
  type PlanHandle,
} from './addon.js';
import { encodeSchedule } from './encode-schedule.js';

// A worker thread can be terminated only while it runs JavaScript, so a block returns to it this often.
const BLOCK_SLICE = 100;
// Beside moving a longer array, reading the arguments costs nothing.
const LONGEST_BOUND = 2 ** 20;
// A shorter array may not hold one whole large page.
const SPANS_HUGE_PAGE = 2 ** 22;

class NativePlan implements Plan {
  constructor(readonly handle: PlanHandle) {}

  release(): void {
    addon.releasePlan(this.handle);
  }
}

class NativeChannel implements Channel {
  constructor(private readonly channel: ChannelHandle) {}

  compile(schedule: Schedule, call: Call): Plan {
    return new NativePlan(addon.compile(this.channel, encodeSchedule(schedule, call)));
  }

  run(
    plan: Plan,
    arrays: readonly ArrayBufferView[],
    factor: number,
    timeout: number,
    observer: Observer,
    shortfall = 0,
  ): Ticket {
    // The addon reads it only once the first messages have gone.
    if (!(typeof timeout === 'number' && timeout >= 0))
      throw new RangeError('A timeout must be a number of milliseconds from 0 up');
    const { handle } = plan as NativePlan;
    switch (arrays.length) {
      case 0:
        return observe(addon.run(handle, factor, timeout, shortfall), observer);
      case 1:
        return observe(addon.run(handle, factor, timeout, shortfall, arrays[0]), observer);
      case 2:
        return observe(addon.run(handle, factor, timeout, shortfall, arrays[0], arrays[1]), observer);
      default:
        return observe(addon.runList(handle, factor, timeout, shortfall, arrays), observer);
    }
  }

  bind(
    plan: Plan,
    arrays: readonly ArrayBufferView[],
    factor: number,
    timeout: number,
    shortfall: number,
  ): BoundRun | undefined {
    if (arrays.some((array) => array.byteLength > LONGEST_BOUND)) return undefined;
    // Views of our own. Their first byte is sure to show that a buffer has been detached, as a length is not.
    const views = arrays.map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    const filled = views.filter((view) => view.length > 0);
    const call = addon.bind((plan as NativePlan).handle, factor, timeout, shortfall, views);
    return (observer) => {
      for (let index = 0; index < filled.length; index++) {
        if (filled[index][0] === undefined) throw new TypeError('A bound array has lost its memory');
      }
      return observe(addon.runBound(call, views), observer);
    };
  }

  send(data: ArrayBufferView, peer: number, slot: number, timeout: number, observer: Observer): Ticket {
    return observe(addon.send(this.channel, data, peer, slot, timeout), observer);
  }

  recv(
    data: ArrayBufferView,
    sources: number | readonly number[],
    slot: number,
    timeout: number,
    observer: Observer,
  ): Ticket {
    return observe(addon.recv(this.channel, data, sources, slot, timeout), observer);
  }

  recvUnsized(
    sources: number | readonly number[],
    slot: number,
    timeout: number,
    observer: MessageObserver,
  ): Ticket {
    return observe(addon.recv(this.channel, constants.MAX_LENGTH, sources, slot, timeout), observer);
  }

  failure(): Failure | undefined {
    return addon.channelFailure(this.channel);
  }

  departed(): number[] {
    return addon.departed(this.channel);
  }

  abort(reason: string): void {
    addon.abortChannel(this.channel, reason, false);
    deliver(addon.report());
  }

  abortNext(reason: string): void {
    addon.abortChannel(this.channel, reason, true);
    deliver(addon.report());
  }

  close(): void {
    addon.closeChannel(this.channel);
    deliver(addon.report());
  }
}

/** Runs schedules in the native engine. */
export class NativeExecutor implements Executor {
  readonly needsCopies = !holdsMemory;
  readonly shortens = true;

  constructor(
    private readonly context: ContextHandle,
    private readonly transportTo: (peer: number) => string,
  ) {}

  openChannel(id: number, ranks: readonly number[]): Channel {
    if (id === 0) throw new RangeError("A channel's id must be at least 1");
    return new NativeChannel(addon.openChannel(this.context, id, ranks));
  }

  allocate(byteLength: number): ArrayBuffer | undefined {
    if (!holdsMemory || byteLength > constants.MAX_LENGTH) return undefined;
    const buffer = addon.allocate(this.context, byteLength) ?? new ArrayBuffer(byteLength);
    addon.enrol(this.context, new DataView(buffer));
    return buffer;
  }

  willFill(array: Uint8Array): void {
    if (array.length >= SPANS_HUGE_PAGE) addon.willFill(array);
  }

  drive(ticket: Ticket): void {
    deliver(addon.drive(ticket));
  }

  block(ticket: Ticket, timeout: number): void {
    const end = performance.now() + timeout;
    for (let left = timeout; isPending(ticket) && left >= 0; left = end - performance.now()) {
      deliver(addon.block(ticket, Math.min(left, BLOCK_SLICE)));
    }
  }

  cancel(ticket: Ticket, reason: string): void {
    deliver(addon.cancel(ticket, reason));
  }

  holdTimeouts(held: boolean): void {
    addon.holdTimeouts(this.context, held);
  }

  losses(): Failure[] {
    return addon.losses(this.context);
  }

  traffic(peer: number): PeerTraffic {
    return { ...addon.traffic(this.context, peer), transport: this.transportTo(peer) };
  }
}
