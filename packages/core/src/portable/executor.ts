import { checkInteger } from '../context/arguments.js';
import type { Channel, Executor, PeerTraffic, Ticket } from '../executor.js';
import type { Failure } from '../failure.js';
import { ProtocolViolation } from '../messaging/frame.js';
import type { Switchboard } from '../messaging/switchboard.js';
import { PortableChannel } from './channel.js';
import { decodeNote, type Note } from './notes.js';
import { Operations } from './operations.js';

/** How many channels that are not open here one peer may have failed or left. */
const MOST_EARLY_NOTES = 4096;

/** What one peer has said of a channel that is not open here, in the order in which it counts. */
type EarlyNotes = { readonly fail?: Note; readonly leave?: Note };

/** The executor in TypeScript, on a switchboard. */
export class PortableExecutor implements Executor {
  readonly #board: Switchboard;
  readonly #operations: Operations;
  readonly #channels = new Map<number, PortableChannel>();
  readonly #closedIds = new Set<number>();
  /** By peer, then by channel. */
  readonly #earlyNotes = new Map<number, Map<number, EarlyNotes>>();
  readonly #opened: ((members: readonly number[]) => void) | undefined;

  /** @param opened - Is told the members of each new channel. */
  constructor(board: Switchboard, opened?: (members: readonly number[]) => void) {
    this.#board = board;
    this.#opened = opened;
    this.#operations = new Operations(board);
    board.listener = {
      admits: (peer, envelope) =>
        this.#channels.get(envelope.channel)?.admits(peer, envelope) ??
        !this.#closedIds.has(envelope.channel),
      noted: (peer, payload) => this.#noted(peer, decodeNote(payload, board.size)),
      lost: (peer, failure) => {
        for (const channel of this.#channels.values()) channel.lost(peer, failure);
      },
      closed: () => {
        for (const channel of this.#channels.values()) channel.end(board.closed!);
      },
    };
  }

  openChannel(id: number, ranks: readonly number[]): Channel {
    const board = this.#board;
    checkInteger('id', id, 1, Number.MAX_SAFE_INTEGER);
    if (this.#channels.has(id) || this.#closedIds.has(id))
      throw new RangeError(`Channel ${id} was used before`);
    const members = ranks.map((rank) => checkInteger('A member', rank, 0, board.size - 1));
    if (new Set(members).size < members.length || !members.includes(board.rank)) {
      throw new RangeError(`The members must all differ and include rank ${board.rank}, but got ${members}`);
    }
    const channel = new PortableChannel(this.#operations, id, members, () => {
      this.#channels.delete(id);
      this.#closedIds.add(id);
    });
    this.#channels.set(id, channel);
    this.#opened?.(members);
    if (board.closed) channel.end(board.closed);
    for (const [peer, notes] of this.#earlyNotes) {
      const { fail, leave } = notes.get(id) ?? {};
      notes.delete(id);
      for (const note of [fail, leave]) if (note) channel.noted(peer, note);
    }
    for (const { peer, gone } of members.map((rank) => board.line(rank))) {
      if (gone) channel.lost(peer, gone);
    }
    return channel;
  }

  #noted(peer: number, note: Note): void {
    const channel = this.#channels.get(note.channel);
    if (channel) channel.noted(peer, note);
    else if (this.#closedIds.has(note.channel)) return;
    else if (note.type === 'where') {
      const report = { rank: this.#board.rank, entered: 0, finished: 0 };
      this.#operations.tell(
        [peer],
        { type: 'here', channel: note.channel, sequence: note.sequence, report },
        false,
      );
    } else if (note.type === 'fail' || note.type === 'leave') {
      const notes = this.#earlyNotes.get(peer) ?? new Map<number, EarlyNotes>();
      this.#earlyNotes.set(peer, notes.set(note.channel, { ...notes.get(note.channel), [note.type]: note }));
      if (notes.size > MOST_EARLY_NOTES)
        throw new ProtocolViolation('it ended too many channels unknown here');
    }
  }

  /** All progress is made by the event loop, so there is nothing to do here. */
  drive(): void {}

  cancel(ticket: Ticket, reason: string): void {
    this.#operations.cancel(ticket, reason);
  }

  holdTimeouts(held: boolean): void {
    this.#operations.clock.hold(held);
  }

  losses(): Failure[] {
    return this.#board.losses();
  }

  traffic(peer: number): PeerTraffic {
    const line = this.#board.line(checkInteger('peer', peer, 0, this.#board.size - 1));
    const { connected, bytesSent, bytesReceived } = line;
    return { transport: this.#board.carrier.name, connected, bytesSent, bytesReceived };
  }
}
