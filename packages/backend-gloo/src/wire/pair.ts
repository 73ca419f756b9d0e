import { Fifo } from './fifo.js';
import { DATA, type FrameHandler, FrameReader, RECV_READY, SEND_READY, WireError } from './frame.js';
import { Outbox, type Sink } from './outbox.js';
import { kindOf, laneOf, TAGS } from './slots.js';
import { ANY_LENGTH, ARRAY_LOST, type Fault, holds, type Incoming, type Outgoing } from './transfer.js';

/** A pair's connection. */
export interface Stream extends Sink {
  /** Ends this side, after what was written. */
  end(): void;
}

/** Is told what concerns more than one transfer. */
export interface PairListener {
  /** The peer has a message with a user's tag. */
  offered(peer: number, tag: number): void;
  /** Comes after the pair's transfers have failed. */
  lost(peer: number): void;
}

/** Each notice costs memory until it is answered. */
const MOST_NOTICES = 2 ** 20;

/** One slot's state. Both directions match first in, first out. */
class Lane {
  /** The peer's SEND_READYs that are not answered yet. */
  offers = 0;
  /** Our SEND_READYs whose messages were withdrawn. They cannot be, so they serve the next ones. */
  spareOffers = 0;
  /** The lengths in the peer's RECV_READYs that are not used yet. */
  readonly rooms = new Fifo<number>();
  readonly sends = new Fifo<Outgoing>();
  /** Receives before their RECV_READY, and after it. */
  readonly unasked = new Fifo<Incoming>();
  readonly asked = new Fifo<Incoming>();
  /** Set once the peer is known to be in another collective. */
  clash: Fault | undefined;

  constructor(readonly slot: number) {}

  get idle(): boolean {
    const transfers = this.sends.length + this.unasked.length + this.asked.length;
    return this.offers + this.spareOffers + this.rooms.length + transfers === 0 && !this.clash;
  }

  /** Gives its transfers, and forgets them. */
  drain(): (Outgoing | Incoming)[] {
    return [...this.sends.drain(), ...this.asked.drain(), ...this.unasked.drain()];
  }
}

/** Gloo's protocol between this rank and one peer. It knows no sockets, and queues frames until it has a stream. */
export class Pair implements FrameHandler {
  /** Why it has ended, once it has. */
  loss: Fault | undefined;
  bytesReceived = 0;
  /** Whether the peer has asked for a message, and so is reading. */
  hasDelivered = false;
  readonly #lanes = new Map<number, Lane>();
  readonly #reader = new FrameReader(this);
  readonly #outbox = new Outbox(
    () => this.#endIfFlushed(),
    () => this.lose({ kind: 'aborted', ranks: [this.rank], detail: ARRAY_LOST }),
  );
  #stream: Stream | undefined;
  #arriving: Incoming | undefined;
  #notices = 0;
  #closing = false;

  /** Both are ranks of the group. */
  constructor(
    private readonly rank: number,
    readonly peer: number,
    private readonly listener: PairListener,
  ) {}

  /** Whether it has yet to get a stream. */
  get waiting(): boolean {
    return !this.#stream && !this.loss;
  }

  get bytesSent(): number {
    return this.#outbox.bytesSent;
  }

  attach(stream: Stream): void {
    this.#stream = stream;
    this.#outbox.attach(stream);
  }

  /** Whether the peer has a message with this tag that no receive was posted for. */
  isOffered(tag: number): boolean {
    return (this.#lanes.get(tag)?.offers ?? 0) > 0;
  }

  send(slot: number, message: Outgoing): void {
    const lane = this.#enter(slot, message);
    if (!lane) return;
    if (lane.spareOffers > 0) lane.spareOffers--;
    else this.#outbox.add(SEND_READY, slot, message.length);
    lane.sends.push(message);
    this.#match(lane);
  }

  /** Takes a send back, unless it has been matched. It then never settles. */
  withdraw(slot: number, message: Outgoing): boolean {
    const lane = this.#lanes.get(laneOf(slot));
    if (!lane?.sends.remove(message)) return false;
    lane.spareOffers++;
    return true;
  }

  /**
   * A receive cannot be taken back. The peer is told of it only once it has offered its message. A torch that knows
   * earlier writes from the thread that also reduces, under a lock on which its reading thread spins.
   */
  recv(slot: number, room: Incoming): void {
    const lane = this.#enter(slot, room);
    if (!lane) return;
    lane.unasked.push(room);
    this.#ask(lane);
  }

  /** Takes the stream's next bytes, which are lent for this call. */
  read(bytes: Uint8Array): void {
    this.bytesReceived += bytes.length;
    try {
      this.#reader.push(bytes);
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
      this.lose({ kind: 'protocol', ranks: [this.peer], detail: error.message });
    }
  }

  /** Fails all pending and later transfers, and ends the stream. */
  lose(loss: Fault): void {
    if (this.loss) return;
    this.loss = loss;
    this.#reader.stop();
    const lanes = [...this.#lanes.values()];
    const pending = [this.#arriving, ...this.#outbox.stop(), ...lanes.flatMap((lane) => lane.drain())];
    this.#arriving = undefined;
    this.#lanes.clear();
    this.#stream?.end();
    for (const transfer of pending) transfer?.settle(loss);
    this.listener.lost(this.peer);
  }

  /** Ends the stream once all sends have gone. */
  close(): void {
    this.#closing = true;
    this.#endIfFlushed();
  }

  header(opcode: number, slot: number, length: number): void {
    const lane = this.#laneOf(slot);
    if (opcode === DATA) {
      this.#arriving = lane.slot === slot ? lane.asked.shift() : undefined;
      if (!this.#arriving) throw new WireError('it sent a message that was not asked for');
      this.#tidy(lane);
      this.#arriving.begin(length);
      return;
    }
    if (lane.slot !== slot) {
      const clash = this.#clash(lane, slot);
      for (const transfer of lane.drain()) transfer.settle(clash);
      return;
    }
    if (++this.#notices > MOST_NOTICES) throw new WireError(`it has over ${MOST_NOTICES} transfers waiting`);
    if (opcode === RECV_READY) lane.rooms.push(length);
    else lane.offers++;
    this.#ask(lane);
    this.#match(lane);
    if (opcode === SEND_READY && slot < TAGS) this.listener.offered(this.peer, slot);
  }

  payload(piece: Uint8Array, offset: number): void {
    this.#arriving?.take(piece, offset);
  }

  payloadEnd(): void {
    const room = this.#arriving;
    this.#arriving = undefined;
    room?.settle();
  }

  #laneOf(slot: number): Lane {
    const key = laneOf(slot);
    let lane = this.#lanes.get(key);
    if (!lane) {
      lane = new Lane(slot);
      this.#lanes.set(key, lane);
    }
    return lane;
  }

  /** Gives a transfer's lane, or fails the transfer. */
  #enter(slot: number, transfer: Outgoing | Incoming): Lane | undefined {
    const lane = this.loss ? undefined : this.#laneOf(slot);
    const fault = lane && lane.slot !== slot ? this.#clash(lane, lane.slot) : (this.loss ?? lane?.clash);
    if (!fault) return lane;
    transfer.settle(fault);
    return undefined;
  }

  #clash(lane: Lane, theirs: number): Fault {
    lane.clash ??= this.#mismatch(`the peer is in ${kindOf(theirs)}`);
    return lane.clash;
  }

  #mismatch(detail: string): Fault {
    return { kind: 'mismatch', ranks: [this.rank, this.peer], detail };
  }

  #ask(lane: Lane): void {
    for (; lane.offers > 0 && lane.unasked.length > 0; lane.offers--, this.#notices--) {
      const room = lane.unasked.shift()!;
      lane.asked.push(room);
      this.#outbox.add(RECV_READY, lane.slot, room.length);
    }
  }

  #match(lane: Lane): void {
    while (lane.sends.length > 0 && lane.rooms.length > 0 && !this.loss) {
      const message = lane.sends.shift()!;
      const obstacle = this.#obstacleOf(message, lane.rooms.first!);
      if (obstacle) {
        lane.spareOffers++;
        message.settle(obstacle);
      } else {
        lane.rooms.shift();
        this.hasDelivered = true;
        this.#notices--;
        this.#outbox.add(DATA, lane.slot, message.length, message);
      }
    }
    this.#tidy(lane);
  }

  /** Torch aborts its process at a message that is too long, and takes one that is too short without a word. */
  #obstacleOf({ bytes, length, exact }: Outgoing, room: number): Fault | undefined {
    if (!holds(bytes, length)) return { kind: 'cancelled', ranks: [this.rank], detail: ARRAY_LOST };
    if (length === room || room === ANY_LENGTH || (length < room && !exact)) return undefined;
    return this.#mismatch(`this rank has ${length} bytes to send where the peer expects ${room}`);
  }

  #tidy(lane: Lane): void {
    if (lane.idle) this.#lanes.delete(laneOf(lane.slot));
  }

  #endIfFlushed(): void {
    if (!this.#closing) return;
    const unsent = !this.#outbox.idle || [...this.#lanes.values()].some(({ sends }) => sends.length > 0);
    if (!unsent || !this.#stream) this.lose({ kind: 'closed', ranks: [], detail: '' });
  }
}
