import type { Failure, FailureKind } from '../../failure.js';
import { ChannelIndex } from './channel-index.js';
import { Directory } from './directory.js';
import { type Envelope, Outcome } from './frame.js';
import { type Arrival, type Incoming, Line, reaches } from './transfer.js';

export interface MailboxOwner {
  readonly rank: number;
  pair(peer: number): { accept(arrival: Arrival): void; release(arrival: Arrival, outcome?: number): void };
  failure(kind: FailureKind, ranks: readonly number[], detail: string): Failure;
  memoryLost(): Failure;
  misfit(receive: Incoming): Failure;
  settle(receive: Incoming, failure?: Failure): void;
  /** A receive has to wait for a message. */
  wait(receive: Incoming): void;
  /** A message cannot be delivered, and its send may have succeeded. */
  onMessageLost(channel: number, detail: string): void;
}

const last = { peer: -1, channel: 0, sequence: 0, slot: 0, key: '' };

/** Making and hashing a key is a good part of a small collective, and a message often follows its receive. */
function keyOf(peer: number, { channel, sequence, slot }: Envelope): string {
  if (peer !== last.peer || channel !== last.channel || sequence !== last.sequence || slot !== last.slot) {
    last.peer = peer;
    last.channel = channel;
    last.sequence = sequence;
    last.slot = slot;
    last.key = `${peer}/${channel}/${sequence}/${slot}`;
  }
  return last.key;
}

const isWaiting = ({ arrival }: Incoming) => !arrival;

function allocate(size: number): Uint8Array | undefined {
  try {
    return new Uint8Array(size);
  } catch {
    return undefined;
  }
}

/**
 * Matches messages with receives, so that each is received once and in order, whoever gives up meanwhile. Between
 * calls, no line has both a message that can be taken and a receive that waits.
 */
export class Mailbox {
  readonly arrivals = new ChannelIndex<Arrival>();
  readonly #lines = new Directory<string, Line>(() => new Line());
  #turns = 0;

  constructor(private readonly owner: MailboxOwner) {}

  post(receive: Incoming): void {
    for (const source of receive.sources) {
      const line = this.#lines.obtain(keyOf(source, receive.envelope));
      receive.lines.push({ line, place: line.receives.add(receive) });
    }
    this.#seek(receive);
  }

  /** A payload is needed during the call only. */
  arrive(arrival: Arrival): void {
    const line = this.#lines.obtain(keyOf(arrival.peer, arrival.envelope));
    arrival.turn = ++this.#turns;
    arrival.queued = line.arrivals.add(arrival);
    this.arrivals.add(arrival);
    this.#match(line);
    if (arrival.indexed && arrival.stage === 'complete') arrival.payload = new Uint8Array(arrival.payload!);
  }

  /** Takes the next chunk of a message that is being streamed. */
  land(arrival: Arrival, chunk: Uint8Array): void {
    const { receive, payload, envelope } = arrival;
    try {
      if (chunk.length > 0) (payload ?? receive!.destination!).set(chunk, arrival.received);
    } catch {
      this.giveUp(receive!, this.owner.memoryLost());
      if (!arrival.indexed) return;
      arrival.payload!.set(chunk, arrival.received);
    }
    arrival.received += chunk.length;
    if (arrival.received < envelope.size) return;
    arrival.stage = 'complete';
    if (arrival.receive) this.#deliver(arrival, arrival.receive);
    else arrival.turn = ++this.#turns;
    this.#matchBehind(arrival);
  }

  /** Fails a receive. What it has of a message moves into the executor's memory, where the rest will follow. */
  giveUp(receive: Incoming, failure: Failure): void {
    const { arrival, destination, envelope } = receive;
    if (arrival && envelope.sequence === 0) {
      arrival.receive = receive.arrival = undefined;
      const array = destination instanceof Uint8Array && arrival.received > 0 ? destination : undefined;
      const intact = !array || reaches(array, arrival.received);
      if (intact) arrival.payload ??= allocate(receive.size);
      if (!arrival.payload)
        this.#lose(arrival, receive, intact ? 'no memory can keep it' : 'its array was detached');
      else if (array) arrival.payload.set(array.subarray(0, arrival.received));
    }
    this.owner.settle(receive, failure);
  }

  #lose(arrival: Arrival, receive: Incoming, cause: string): void {
    const { owner } = this;
    const detail = `a message of ${receive.size} bytes from rank ${arrival.peer} is lost: ${cause}`;
    owner.settle(receive, owner.failure('resources', [owner.rank], detail));
    owner.onMessageLost(arrival.envelope.channel, detail);
    this.drop(arrival, Outcome.cancelled);
    this.#matchBehind(arrival);
  }

  /** Forgets a receive that has ended. */
  forget(receive: Incoming): void {
    for (const { place } of receive.lines) place.leave();
    if (receive.arrival) this.drop(receive.arrival, Outcome.cancelled);
  }

  /** Drops messages whose senders will not finish them. Their receives wait again, each at its old place. */
  cutOff(arrivals: readonly Arrival[]): void {
    const receives = arrivals.flatMap(({ receive }) => receive ?? []);
    for (const arrival of arrivals) this.drop(arrival);
    for (const receive of receives) receive.peer = -1;
    for (const arrival of arrivals) this.#matchBehind(arrival);
    for (const receive of receives) this.#seek(receive);
  }

  /** Drops a channel's messages, except those of its first `spared` collectives. */
  dropChannel(channel: number, spared: number): void {
    for (const arrival of this.arrivals.ofChannel(channel, spared)) this.refuse(arrival);
  }

  /**
   * Drops a message that no receive will take, which fails its send if that still waits. A collective's may
   * succeed, since it is the notice of the cause that fails a collective.
   */
  refuse(arrival: Arrival): void {
    const quietly = arrival.envelope.sequence > 0 && arrival.stage === 'offered';
    const outcome = quietly ? Outcome.done : Outcome.cancelled;
    if (arrival.queued) this.drop(arrival, outcome);
    else this.owner.pair(arrival.peer).release(arrival, outcome);
  }

  /** Takes a message out, unless it is out. With an outcome, a sender that still waits is told. */
  drop(arrival: Arrival, outcome?: number): void {
    if (!this.arrivals.delete(arrival)) return;
    arrival.queued!.leave();
    if (arrival.receive) arrival.receive = arrival.receive.arrival = undefined;
    this.owner.pair(arrival.peer).release(arrival, outcome);
  }

  /** Gives a receive the message of its sources that has waited longest. */
  #seek(receive: Incoming): void {
    while (receive.pending && !receive.arrival) {
      let oldest: Line | undefined;
      for (const { line } of receive.lines) {
        if (line.next && !(oldest && oldest.next!.turn < line.next.turn)) oldest = line;
      }
      if (!oldest) break;
      this.#match(oldest);
    }
    if (receive.pending && !receive.arrival) this.owner.wait(receive);
  }

  #matchBehind({ peer, envelope }: Arrival): void {
    const line = this.#lines.get(keyOf(peer, envelope));
    if (line) this.#match(line);
  }

  #match(line: Line): void {
    for (let arrival = line.next; arrival; arrival = line.next) {
      // Those that are passed over are matched with other senders, so there is at most one for each.
      const receive = line.receives.find(isWaiting);
      if (!receive) return;
      this.#give(arrival, receive);
    }
  }

  #give(arrival: Arrival, receive: Incoming): void {
    const { owner } = this;
    const { size } = arrival.envelope;
    receive.peer = arrival.peer;
    receive.size = size;
    if (size > receive.room) {
      this.drop(arrival, Outcome.misfit);
      owner.settle(receive, owner.misfit(receive));
    } else if (arrival.stage === 'complete') this.#deliver(arrival, receive);
    else this.#accept(arrival, receive);
  }

  #accept(offer: Arrival, receive: Incoming): void {
    const { owner } = this;
    if (!receive.destination) offer.payload = allocate(receive.size);
    if (receive.destination || offer.payload) {
      offer.stage = 'streaming';
      offer.receive = receive;
      receive.arrival = offer;
      owner.pair(offer.peer).accept(offer);
    } else {
      this.drop(offer, Outcome.exhausted);
      owner.settle(receive, owner.failure('resources', [owner.rank], `no memory for ${receive.size} bytes`));
    }
  }

  /** Ends a receive with a complete message. If its array is gone, the message stays for the next. */
  #deliver(arrival: Arrival, receive: Incoming): void {
    const { payload } = arrival;
    try {
      if (!receive.destination) receive.message = payload;
      else if (payload?.length) receive.destination.set(payload, 0);
    } catch {
      this.owner.settle(receive, this.owner.memoryLost());
      return;
    }
    this.drop(arrival);
    this.owner.settle(receive);
  }
}
