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
  return pointEnvelope(0, offset, key.length === KEY_SIZE ? readSignature(Buffer.from(key), 0) : undefined);
}

/** A peer sent something that no correct peer sends. */
export class ProtocolViolation extends Error {}

/** Copies the payload, so that a frame on its way never refers to the caller's memory. */
export function encodeFrame(type: number, fields: Partial<Header>, payload?: Uint8Array): Buffer {
  const frame = Buffer.allocUnsafe(HEADER_SIZE + (payload?.length ?? 0));
  frame[0] = type;
  frame[1] = fields.outcome ?? 0;
  frame.writeUInt16LE(WIRE_VERSION, 2);
  frame.writeUInt32LE(frame.length - HEADER_SIZE, 4);
  frame.writeDoubleLE(fields.channel ?? 0, 8);
  frame.writeDoubleLE(fields.sequence ?? 0, 16);
  frame.writeDoubleLE(fields.slot ?? 0, 24);
  frame.writeDoubleLE(fields.id ?? 0, 32);
  frame.writeDoubleLE(fields.size ?? 0, 40);
  const signature = fields.signature ?? NO_SIGNATURE;
  for (let word = 0; word < 4; word++) frame.writeUInt32LE(signature[word] >>> 0, 48 + 4 * word);
  if (payload?.length) frame.set(payload, HEADER_SIZE);
  return frame;
}

function readSignature(bytes: Buffer, at: number): Signature {
  const word = (index: number) => bytes.readUInt32LE(at + 4 * index);
  return [word(0), word(1), word(2), word(3)];
}

function readWhole(bytes: Buffer, at: number): number {
  const value = bytes.readDoubleLE(at);
  if (!Number.isSafeInteger(value) || value < 0)
    throw new ProtocolViolation(`a frame has a field of ${value}`);
  return value;
}

export function decodeHeader(bytes: Buffer): Header {
  const version = bytes.readUInt16LE(2);
  if (version !== WIRE_VERSION) {
    throw new ProtocolViolation(`a frame is of version ${version}, not ${WIRE_VERSION}`);
  }
  const length = bytes.readUInt32LE(4);
  if (length > CHUNK_SIZE) throw new ProtocolViolation(`a frame claims ${length} bytes`);
  return {
    type: bytes[0],
    outcome: bytes[1],
    length,
    channel: readWhole(bytes, 8),
    sequence: readWhole(bytes, 16),
    slot: readWhole(bytes, 24),
    id: readWhole(bytes, 32),
    size: readWhole(bytes, 40),
    signature: readSignature(bytes, 48),
  };
}

/** Cuts a byte stream into frames. It holds at most one frame, and a payload lasts for its callback only. */
export class FrameParser {
  #header: Header | undefined;
  #partial: Buffer | undefined;
  #filled = 0;

  constructor(private readonly deliver: (header: Header, payload: Uint8Array) => void) {}

  /** Whether a frame has begun and not ended. */
  get inFrame(): boolean {
    return this.#header !== undefined || this.#filled > 0;
  }

  /** @throws ProtocolViolation, after which the parser is of no more use. */
  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length || this.#header?.length === 0; ) {
      const wanted = this.#header?.length ?? HEADER_SIZE;
      const taken = Math.min(wanted - this.#filled, chunk.length - at);
      let piece = chunk.subarray(at, at + taken);
      at += taken;
      if (taken < wanted) {
        this.#partial ??= Buffer.allocUnsafe(wanted);
        this.#filled += piece.copy(this.#partial, this.#filled);
        if (this.#filled < wanted) return;
        piece = this.#partial;
        this.#partial = undefined;
        this.#filled = 0;
      }
      const header = this.#header;
      this.#header = header ? undefined : decodeHeader(piece);
      if (header) this.deliver(header, piece);
    }
  }
}
