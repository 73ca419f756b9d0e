// The frames of the portable protocol. Each is a header of 64 bytes, little-endian, and a payload:
//   0 type (u8)   1 outcome (u8)   2 version (u16)   4 payload length (u32)
//   8 channel   16 sequence   24 slot   32 id   40 size (each a whole number as f64)   48 signature (4 x u32)
import type { Failure } from '../../failure.js';
import type { Signature } from '../../schedule.js';

export const WIRE_VERSION = 2;
export const HEADER_SIZE = 64;
export const KEY_SIZE = 16;
/** The longest payload, and so the longest message that is sent before its receiver asks for it. */
export const CHUNK_SIZE = 64 * 1024;
/** How many offers, and how many reads, a peer may have open. */
export const MOST_OFFERS = 2 ** 21;

export const FrameType = {
  /** Between the connectors of a stream device: see `CallBacks`. */
  callBack: 32,
  /** A whole message, paid for from the purse `id`. */
  message: 1,
  /** A message of `size` bytes waits at the sender under `id`. */
  offer: 2,
  /** The receiver asks for the offer `id`. */
  accept: 3,
  /** The next chunk of the offer or read `id`. */
  data: 4,
  /** The end that holds the bytes of `id` will not send the rest. */
  withdraw: 5,
  /** The end that takes the bytes of `id` wants no more. */
  result: 6,
  /** Bytes for the window `signature` at offset `slot`. `size` counts them and those still to come. */
  write: 7,
  /** Asks for `size` bytes of the window `signature` from offset `slot`. */
  read: 8,
  /** Gives `size` bytes of credit back to the purse `id`. */
  credit: 9,
  /** The last frame of a peer that leaves in good order. */
  goodbye: 10,
  ping: 11,
  pong: 12,
  /** The rank `slot` is lost. The payload is the failure. */
  loss: 13,
  // The rest are the notices of a channel. In them, collectives are counted from 0.
  /** The channel fails from the collective `sequence` on. The payload is the failure. */
  fail: 14,
  /** The sender has closed the channel, with `sequence` collectives finished. */
  leave: 15,
  /** The sender waits for the receiver in the collective `sequence`, whose call is `signature`. */
  probe: 16,
  /** A probe that asks for a `status`. */
  query: 17,
  /** The sender has entered `id` collectives, the last being `signature`, and finished `size`. */
  status: 18,
} as const;

/** Why a transfer was ended by a `withdraw` or a `result`. */
export const Outcome = { done: 0, cancelled: 1, denied: 2, misfit: 3, exhausted: 4 } as const;

/** The credit that all channels of a pair share, or the reserve of the frame's channel. */
export const Purse = { shared: 0, reserve: 1 } as const;

/** What a message is matched by. */
export interface Envelope {
  /** 0 for the messages of buffers. */
  readonly channel: number;
  /** The collective, counted from 1. 0 for a point-to-point message. */
  readonly sequence: number;
  readonly slot: number;
  readonly signature: Signature;
}

export interface Header extends Envelope {
  readonly type: number;
  readonly outcome: number;
  readonly length: number;
  readonly id: number;
  readonly size: number;
}

export interface Notice extends Header {
  readonly failure?: Failure;
}

const NO_SIGNATURE: Signature = [0, 0, 0, 0];

export function pointEnvelope(channel: number, slot: number, signature = NO_SIGNATURE): Envelope {
  return { channel, sequence: 0, slot, signature };
}

/** A key of the wrong length becomes one that no window has. */
export function windowEnvelope(key: Uint8Array, offset: number): Envelope {
  return pointEnvelope(
    0,
    offset,
    key.length === KEY_SIZE ? readSignature(new DataView(key.buffer, key.byteOffset), 0) : undefined,
  );
}

/** A peer sent something that no correct peer sends. */
export class ProtocolViolation extends Error {}

// Headers pass through this memory, since a `DataView` of it is several times as quick as a `Buffer`'s methods.
const staged = new Uint8Array(HEADER_SIZE);
const view = new DataView(staged.buffer);

function encode(type: number, fields: Partial<Header>, length: number, room: number): Buffer {
  view.setUint8(0, type);
  view.setUint8(1, fields.outcome ?? 0);
  view.setUint16(2, WIRE_VERSION, true);
  view.setUint32(4, length, true);
  view.setFloat64(8, fields.channel ?? 0, true);
  view.setFloat64(16, fields.sequence ?? 0, true);
  view.setFloat64(24, fields.slot ?? 0, true);
  view.setFloat64(32, fields.id ?? 0, true);
  view.setFloat64(40, fields.size ?? 0, true);
  const signature = fields.signature ?? NO_SIGNATURE;
  for (let word = 0; word < 4; word++) view.setUint32(48 + 4 * word, signature[word], true);
  const frame = Buffer.allocUnsafe(HEADER_SIZE + room);
  frame.set(staged);
  return frame;
}

/** For a payload of `length` bytes that follows apart. */
export function encodeHeader(type: number, fields: Partial<Header>, length: number): Buffer {
  return encode(type, fields, length, 0);
}

/** Copies the payload, so that a frame on its way never refers to the caller's memory. */
export function encodeFrame(type: number, fields: Partial<Header>, payload?: Uint8Array): Buffer {
  const length = payload?.length ?? 0;
  const frame = encode(type, fields, length, length);
  if (length > 0) frame.set(payload!, HEADER_SIZE);
  return frame;
}

function readSignature(words: DataView, at: number): Signature {
  return [
    words.getUint32(at, true),
    words.getUint32(at + 4, true),
    words.getUint32(at + 8, true),
    words.getUint32(at + 12, true),
  ];
}

function readWhole(at: number): number {
  const value = view.getFloat64(at, true);
  if (!Number.isSafeInteger(value) || value < 0)
    throw new ProtocolViolation(`a frame has a field of ${value}`);
  // The same number, but one that the JIT need not box.
  return value < 2 ** 30 ? value | 0 : value;
}

export function decodeHeader(bytes: Uint8Array, start = 0): Header {
  for (let at = 0; at < HEADER_SIZE; at++) staged[at] = bytes[start + at];
  const version = view.getUint16(2, true);
  if (version !== WIRE_VERSION) {
    throw new ProtocolViolation(`a frame is of version ${version}, not ${WIRE_VERSION}`);
  }
  const length = view.getUint32(4, true);
  if (length > CHUNK_SIZE) throw new ProtocolViolation(`a frame claims ${length} bytes`);
  return {
    type: staged[0],
    outcome: staged[1],
    length,
    channel: readWhole(8),
    sequence: readWhole(16),
    slot: readWhole(24),
    id: readWhole(32),
    size: readWhole(40),
    signature: readSignature(view, 48),
  };
}

/** Memory for a frame that comes in parts, which a parser has done with. */
let spare: Uint8Array | undefined;

/** Cuts a byte stream into frames. It holds at most one frame, and a payload lasts for its callback only. */
export class FrameParser {
  #header: Header | undefined;
  #partial: Uint8Array | undefined;
  #filled = 0;

  constructor(private readonly deliver: (header: Header, payload: Uint8Array) => void) {}

  /** Whether a frame has begun and not ended. */
  get inFrame(): boolean {
    return this.#header !== undefined || this.#filled > 0;
  }

  /** @throws ProtocolViolation, after which the parser is of no more use. */
  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length || this.#header?.length === 0; ) {
      const wanted = this.#header?.length ?? HEADER_SIZE;
      const start = at;
      at += Math.min(wanted - this.#filled, chunk.length - at);
      if (at - start === wanted) this.#take(chunk, start);
      else this.#collect(chunk.subarray(start, at), wanted);
    }
  }

  #collect(part: Uint8Array, wanted: number): void {
    const partial = this.#partial ?? spare ?? new Uint8Array(CHUNK_SIZE);
    if (partial === spare) spare = undefined;
    partial.set(part, this.#filled);
    this.#filled += part.length;
    this.#partial = partial;
    if (this.#filled < wanted) return;
    this.#partial = undefined;
    this.#filled = 0;
    this.#take(partial, 0);
    spare = partial;
  }

  /** Takes a whole header, or a whole payload. */
  #take(bytes: Uint8Array, start: number): void {
    const header = this.#header;
    this.#header = header ? undefined : decodeHeader(bytes, start);
    if (header) this.deliver(header, bytes.subarray(start, start + header.length));
  }
}
