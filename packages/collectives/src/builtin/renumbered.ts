import type { Channel, Executor, Failure, MessageObserver, Observer } from '@allranks/core';
import type { Numbering } from '../call/numbering.js';

class Renumbering implements MessageObserver {
  constructor(
    private readonly observer: Observer,
    private readonly numbering: Numbering,
  ) {}

  settle(failure: Failure | undefined, source: number, byteLength: number): void {
    this.observer.settle(failure && this.numbering.failure(failure), source, byteLength);
  }

  take(message: Uint8Array): void {
    (this.observer as MessageObserver).take(message);
  }
}

function guarded<T>(numbering: Numbering, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw numbering.error(error);
  }
}

function renumberedChannel(channel: Channel, numbering: Numbering): Channel {
  const told = (observer: Observer) => new Renumbering(observer, numbering);
  return {
    compile: (schedule, call) => guarded(numbering, () => channel.compile(schedule, call)),
    run: (plan, arrays, factor, timeout, observer, shortfall) =>
      channel.run(plan, arrays, factor, timeout, told(observer), shortfall),
    bind(...args) {
      const run = guarded(numbering, () => channel.bind?.(...args));
      return run && ((observer) => run(told(observer)));
    },
    send: (data, peer, slot, timeout, observer) => channel.send(data, peer, slot, timeout, told(observer)),
    recv: (data, from, slot, timeout, observer) => channel.recv(data, from, slot, timeout, told(observer)),
    recvUnsized:
      channel.recvUnsized &&
      ((from, slot, timeout, observer) => channel.recvUnsized!(from, slot, timeout, told(observer))),
    failure() {
      const failure = channel.failure();
      return failure && numbering.failure(failure);
    },
    departed: () => channel.departed?.().map((place) => numbering.global(place)) ?? [],
    abort: channel.abort.bind(channel),
    abortNext: channel.abortNext?.bind(channel),
    close: channel.close.bind(channel),
  };
}

/** An executor that takes and gives global ranks where its contract has ranks of the context. */
export function renumbered(executor: Executor, numbering: Numbering): Executor {
  if (numbering.isPlain) return executor;
  return {
    needsCopies: executor.needsCopies,
    shortens: executor.shortens,
    allocate: executor.allocate?.bind(executor),
    willFill: executor.willFill?.bind(executor),
    openChannel(id, ranks) {
      const places = ranks.map((rank) => numbering.inContext(rank));
      const channel = guarded(numbering, () => executor.openChannel(id, places));
      return renumberedChannel(channel, numbering);
    },
    drive: executor.drive.bind(executor),
    block: executor.block?.bind(executor),
    cancel: executor.cancel.bind(executor),
    holdTimeouts: executor.holdTimeouts.bind(executor),
    losses: () => executor.losses().map((loss) => numbering.failure(loss)),
    traffic: (peer) => executor.traffic(numbering.inContext(peer)),
  };
}
