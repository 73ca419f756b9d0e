import { errorToFailure } from '../../failure-error.js';
import type { Context } from '../../transport.js';
import { USER_SLOTS } from '../arguments.js';
import { decodeHeader, HEADER_SIZE, ProtocolViolation } from '../protocol/frame.js';
import type { Link } from '../protocol/link.js';
import { Router } from '../protocol/router.js';
import { startTimer } from '../timer.js';

const START_SLOT = 3 * USER_SLOTS;
const REST_SLOT = START_SLOT + 1;
/** A receive this small can be withdrawn without cutting a message in two. */
const START_SIZE = 1024;
const FRAMES_IN_FLIGHT = 8;
/** With nothing pending, the link listens for this many milliseconds, and then pauses for that many. */
const LISTEN_TIME = 10;
const PAUSE_TIME = 250;
const FOREVER = { timeout: Infinity };

/** A pair's first frame starts with its header alone, from which a peer of any version can read the version. */
const startSize = (isFirst: boolean) => (isFirst ? HEADER_SIZE : START_SIZE);

/**
 * Carries frames through any context's unbound buffers: the start of each as one message, and any rest as
 * another. A pending receive keeps the process alive, so an idle link listens only now and then.
 */
export class UnboundBufferLink implements Link {
  readonly name = 'portable';
  readonly router: Router;
  /** The peers in use, each with what ends the listening to it, while that goes on. */
  readonly #peers = new Map<number, AbortController | undefined>();
  #busy = false;
  #paused = false;
  #stopTimer: (() => void) | undefined;

  constructor(private readonly context: Context) {
    this.router = new Router(context.rank, context.size, this);
  }

  opened(members: readonly number[]): void {
    this.router.need(members);
  }

  need(peer: number): void {
    const pair = this.router.pair(peer);
    let inFlight = 0;
    let earlier: Promise<void> | undefined;
    const write = (frame: Buffer, sent?: () => void) => {
      inFlight++;
      const done = () => {
        inFlight--;
        sent?.();
        pair.pump();
      };
      const sending = this.#send(peer, frame, startSize(pair.bytesSent === frame.length));
      // A frame is safe from a close only once those before it are, whose rests go on another slot.
      earlier = (inFlight > 1 ? Promise.all([earlier, sending]) : sending).then(done);
      // The receiving side meets the same failure, after the frames that came before it.
      earlier.catch(() => {});
    };
    this.#peers.set(peer, undefined);
    pair.attach({ write, isWritable: () => inFlight < FRAMES_IN_FLIGHT });
    this.#resume();
    void this.#listen(peer);
  }

  ended(peer: number): void {
    this.#peers.get(peer)?.abort();
    this.#peers.delete(peer);
  }

  busy(busy: boolean): void {
    this.#busy = busy;
    this.#resume();
  }

  /** Listens to all peers, and plans the next pause. */
  #resume(): void {
    if (this.#paused) {
      this.#paused = false;
      this.#stopTimer?.();
      this.#stopTimer = undefined;
      for (const peer of this.#peers.keys()) void this.#listen(peer);
    }
    if (!this.#busy) this.#stopTimer ??= startTimer(LISTEN_TIME, () => this.#pause());
  }

  #pause(): void {
    this.#stopTimer = undefined;
    if (this.#busy || this.#peers.size === 0) return;
    this.#paused = true;
    for (const listening of this.#peers.values()) listening?.abort();
    this.#stopTimer = startTimer(PAUSE_TIME, () => this.#resume());
  }

  async #send(peer: number, frame: Buffer, start: number): Promise<void> {
    const buffer = this.context.createUnboundBuffer(frame);
    buffer.send(peer, START_SLOT, 0, Math.min(start, frame.length));
    if (frame.length > start) {
      buffer.send(peer, REST_SLOT, start);
      await buffer.waitSend(FOREVER);
    }
    await buffer.waitSend(FOREVER);
  }

  async #listen(peer: number): Promise<void> {
    const { router } = this;
    const pair = router.pair(peer);
    while (!this.#paused && !pair.gone && !this.#peers.get(peer)) {
      const listening = new AbortController();
      this.#peers.set(peer, listening);
      try {
        await this.#receiveFrames(peer, listening.signal);
      } catch (error) {
        if (error !== listening.signal.reason) {
          // Sends that ended before the failure are reported first.
          await new Promise(setImmediate);
          const violation =
            error instanceof ProtocolViolation && router.failure('protocol', [peer], error.message);
          router.lose(peer, violation || errorToFailure(error, router.rank, peer));
        }
      }
      if (!pair.gone) this.#peers.set(peer, undefined);
    }
  }

  async #receiveFrames(peer: number, signal: AbortSignal): Promise<void> {
    const pair = this.router.pair(peer);
    const start = Buffer.alloc(START_SIZE);
    const buffer = this.context.createUnboundBuffer(start);
    while (!signal.aborted) {
      buffer.recv(peer, START_SLOT);
      await buffer.waitRecv({ ...FOREVER, signal });
      const header = decodeHeader(start);
      const [size, taken] = [HEADER_SIZE + header.length, startSize(pair.bytesReceived === 0)];
      const frame = size > taken ? Buffer.concat([start], size) : start;
      if (size > taken) {
        const rest = this.context.createUnboundBuffer(frame);
        rest.recv(peer, REST_SLOT, taken);
        await rest.waitRecv(FOREVER);
      }
      pair.receive(header, frame.subarray(HEADER_SIZE, size));
    }
  }
}
