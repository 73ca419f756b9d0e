import type { Mesh } from '../connect/mesh.js';
import { Fifo } from '../wire/fifo.js';
import { ARRAY_LOST, type Fault, holds } from '../wire/transfer.js';
import { Arrival } from './arrival.js';
import type { Endable } from './pending.js';

/** What a receive takes: one transfer for an array, and two for an object. */
export interface Recipient {
  readonly parts: number;
  /** Where a part of this length goes, or what is wrong with it. The answer for one part never changes. */
  roomFor(part: number, length: number, source: number): Uint8Array | string;
  settle(fault: Fault | undefined, source: number, byteLength: number): void;
}

interface Receive {
  readonly recipient: Recipient;
  /** The candidates, or all ranks. */
  readonly sources: readonly number[] | undefined;
  readonly order: number;
  /** Set once it has been given a sender. */
  line?: Line;
}

/** One sender's messages. They are taken one at a time, so that none overtakes one whose receive has given up. */
class Line {
  readonly waiting = new Fifo<Receive>();
  current: Receive | undefined;
  /** The parts of the first message that have been asked for. */
  readonly arrivals: Arrival[] = [];

  constructor(readonly peer: number) {}
}

/**
 * The receives of one tag, which are served in the order of their calls. A peer that offers a message is asked for it
 * if a receive could take it, but gets that receive only once it begins to send: the offer may have been withdrawn.
 */
export class Mailbox {
  readonly #lines = new Map<number, Line>();
  /** Those with several candidates. */
  readonly #open = new Fifo<Receive>();
  #calls = 0;

  /** @param onIdle - Is called when it holds nothing. */
  constructor(
    private readonly rank: number,
    private readonly mesh: Mesh,
    private readonly tag: number,
    private readonly onIdle: () => void,
  ) {}

  /**
   * @param turn - Where the search among several senders starts, so that none starves.
   * @param timeout - Words the failure, for the ranks that were waited for.
   */
  recv(
    sources: Receive['sources'],
    recipient: Recipient,
    turn: number,
    timeout: (awaited: number[]) => Fault,
  ): Endable {
    const receive: Receive = { recipient, sources, order: this.#calls++ };
    const queue = sources?.length === 1 ? this.#lineOf(sources[0]).waiting : this.#open;
    const candidates = sources ?? [...this.mesh.pairs.keys()];
    queue.push(receive);
    for (let step = 0; step < candidates.length && !receive.line; step++) {
      this.serve(this.mesh.use(candidates[(turn + step) % candidates.length]).peer);
    }
    if (!receive.line && queue === this.#open) this.#failIfHopeless(receive);
    const giveUp = (fault: Fault) => {
      const { line } = receive;
      if (line) for (const arrival of line.arrivals) arrival.release();
      if (line) line.current = undefined;
      else queue.remove(receive);
      recipient.settle(fault, 0, 0);
      this.serve(line?.peer ?? candidates[0]);
    };
    const timeOut = () => giveUp(timeout(receive.line ? [receive.line.peer] : this.#othersOf(receive)));
    return { timeOut, cancel: giveUp };
  }

  /** Does what can be done, after a change in a peer's pair. */
  serve(peer: number): void {
    const line = this.#lineOf(peer);
    const pair = this.mesh.pairs[peer];
    while (line.current || line.arrivals.length > 0 || pair.isOffered(this.tag)) {
      if (line.arrivals[0]?.fault && !line.current) line.arrivals.length = 0;
      else if (!(line.current ?? this.#assign(line)) || !this.#advance(line)) break;
    }
    if (pair.loss && !line.current)
      for (const { recipient } of line.waiting.drain()) recipient.settle(pair.loss, 0, 0);
    if (!line.current && line.waiting.length + line.arrivals.length === 0) this.#lines.delete(peer);
    if (this.#lines.size + this.#open.length === 0) this.onIdle();
  }

  /** Says that a peer's pair has ended. */
  lost(peer: number): void {
    this.serve(peer);
    for (const receive of this.#open.toArray()) this.#failIfHopeless(receive);
  }

  #lineOf(peer: number): Line {
    const line = this.#lines.get(peer) ?? new Line(peer);
    this.#lines.set(peer, line);
    return line;
  }

  #othersOf({ sources }: Receive): number[] {
    return sources ? [...sources] : [...this.mesh.pairs.keys()].filter((peer) => peer !== this.rank);
  }

  /** A rank that has left may only have had nothing to send, so one candidate is enough to go on waiting. */
  #failIfHopeless(receive: Receive): void {
    const others = this.#othersOf(receive);
    const candidates = others.length > 0 ? others : [this.rank];
    const losses = candidates.map((peer) => this.mesh.pairs[peer].loss);
    if (losses.includes(undefined) || !this.#open.remove(receive)) return;
    receive.recipient.settle({ ...losses[0]!, ranks: losses.flatMap((loss) => loss!.ranks) }, 0, 0);
    if (this.#lines.size + this.#open.length === 0) this.onIdle();
  }

  #assign(line: Line): Receive | undefined {
    const own = line.waiting.first;
    const open = this.#open.find(({ sources }) => sources?.includes(line.peer) ?? true);
    const next = open && !(own && own.order < open.order) ? open : own;
    if (!next) return undefined;
    this.#ask(line, next.recipient.parts);
    if (line.arrivals[0]?.size === undefined) return undefined;
    (next === own ? line.waiting : this.#open).remove(next);
    next.line = line;
    line.current = next;
    return next;
  }

  /** All parts at once, so that a sender whose first has gone can finish whatever becomes of the receive. */
  #ask({ peer, arrivals }: Line, parts: number): void {
    const pair = this.mesh.pairs[peer];
    while (arrivals.length < parts && !pair.loss) {
      arrivals.push(new Arrival(() => this.serve(peer)));
      pair.recv(this.tag, arrivals.at(-1)!);
    }
  }

  /** Says whether the line's receive has ended. */
  #advance(line: Line): boolean {
    const { peer, arrivals } = line;
    const { recipient } = line.current!;
    const end = (parts: number, fault?: Fault) => {
      const taken = arrivals.splice(0, parts);
      for (const arrival of taken) arrival.drop();
      line.current = undefined;
      recipient.settle(fault, peer, taken.at(-1)?.size ?? 0);
      return true;
    };
    for (let part = 0; part < recipient.parts; part++) {
      const arrival = arrivals[part];
      if (!arrival) return end(part, this.mesh.pairs[peer].loss);
      if (arrival.fault) return end(part + 1, arrival.fault);
      if (arrival.size === undefined) return false;
      const room = recipient.roomFor(part, arrival.size, peer);
      if (typeof room === 'string')
        return end(part + 1, { kind: 'mismatch', ranks: [this.rank, peer], detail: room });
      if (!holds(room, arrival.size)) {
        arrival.release();
        return end(arrival.dropped ? part + 1 : 0, {
          kind: 'cancelled',
          ranks: [this.rank],
          detail: ARRAY_LOST,
        });
      }
      arrival.claim(room);
      if (!arrival.complete) return false;
    }
    return end(recipient.parts);
  }
}
