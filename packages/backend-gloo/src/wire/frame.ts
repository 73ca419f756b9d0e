// Every frame starts with six little-endian u64: its whole size, the opcode, the slot, 0, a length, 0.
import { isSlot } from './slots.js';

const HEADER_BYTES = 48;

/** A payload of that length follows. It may only answer a {@link RECV_READY} that has room for it. */
export const DATA = 1;
/** The sender has a message of that length. */
export const SEND_READY = 2;
/** The receiver has room of that length. */
export const RECV_READY = 3;

const [TOTAL, OPCODE, SLOT, LENGTH] = [0, 8, 16, 32];
const WORD = 2 ** 32;

/** A peer has sent what the protocol does not allow. */
export class WireError extends Error {}

function getU64(view: DataView, at: number): number {
  const low = view.getUint32(at, true);
  const value = view.getUint32(at + 4, true) * WORD + low;
  if (value % WORD !== low) throw new WireError('a frame holds a number that is out of range');
  return value;
}

const draft = new Uint32Array(HEADER_BYTES / 4);
const draftBytes = new Uint8Array(draft.buffer);

function setU64(at: number, value: number): void {
  draft[at / 4] = value % WORD;
  draft[at / 4 + 1] = value / WORD;
}

export function encodeHeader(opcode: number, slot: number, length: number): Uint8Array {
  setU64(TOTAL, HEADER_BYTES + (opcode === DATA ? length : 0));
  setU64(OPCODE, opcode);
  setU64(SLOT, slot);
  setU64(LENGTH, length);
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.set(draftBytes);
  return header;
}

/** Is told what a {@link FrameReader} finds. */
export interface FrameHandler {
  header(opcode: number, slot: number, length: number): void;
  /** The piece is lent for this call. */
  payload(piece: Uint8Array, offset: number): void;
  /** Follows the last piece of a payload, or the header of an empty one. */
  payloadEnd(): void;
}

/** Cuts a stream of bytes into frames. It allocates nothing by a length that it reads. */
export class FrameReader {
  readonly #header = new Uint8Array(HEADER_BYTES);
  readonly #view = new DataView(this.#header.buffer);
  #filled = 0;
  #length = 0;
  #offset = 0;
  #stopped = false;

  constructor(private readonly handler: FrameHandler) {}

  /** Drops all further input, also the rest of that which is being read. */
  stop(): void {
    this.#stopped = true;
  }

  /** @throws {@link WireError} */
  push(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length && !this.#stopped; ) {
      const left = this.#length - this.#offset;
      const piece = bytes.subarray(at, at + (left > 0 ? left : HEADER_BYTES - this.#filled));
      at += piece.length;
      if (left > 0) this.#readPayload(piece);
      else this.#readHeader(piece);
    }
  }

  #readPayload(piece: Uint8Array): void {
    this.handler.payload(piece, this.#offset);
    this.#offset += piece.length;
    if (this.#offset === this.#length && !this.#stopped) this.handler.payloadEnd();
  }

  #readHeader(piece: Uint8Array): void {
    this.#header.set(piece, this.#filled);
    this.#filled = (this.#filled + piece.length) % HEADER_BYTES;
    if (this.#filled > 0) return;
    const view = this.#view;
    const [opcode, slot, length] = [getU64(view, OPCODE), getU64(view, SLOT), getU64(view, LENGTH)];
    if (opcode < DATA || opcode > RECV_READY) throw new WireError(`a frame has the unknown opcode ${opcode}`);
    if (!isSlot(slot)) throw new WireError(`a frame has the unknown slot 0x${slot.toString(16)}`);
    this.#offset = 0;
    this.#length = opcode === DATA ? length : 0;
    if (!Number.isSafeInteger(length) || getU64(view, TOTAL) !== HEADER_BYTES + this.#length) {
      throw new WireError("a frame's sizes do not add up");
    }
    this.handler.header(opcode, slot, length);
    if (opcode === DATA && length === 0 && !this.#stopped) this.handler.payloadEnd();
  }
}
