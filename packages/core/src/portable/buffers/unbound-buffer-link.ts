import type { Failure, FailureKind } from '../../failure.js';
import type { Context } from '../../transport.js';
import { USER_SLOTS } from '../arguments.js';
import { decodeHeader, HEADER_SIZE, ProtocolViolation } from '../protocol/frame.js';
import type { FrameSink } from '../protocol/pair-protocol.js';
import { type Link, Router } from '../protocol/router.js';

const HEADER_SLOT = 3 * USER_SLOTS;
const PAYLOAD_SLOT = HEADER_SLOT + 1;
const FRAMES_IN_FLIGHT = 8;
const FOREVER = { timeout: Infinity };

const KINDS: Record<string, FailureKind> = {
  ERR_DIST_PEER_DIED: 'died',
  ERR_DIST_PEER_SILENT: 'silent',
  ERR_DIST_PEER_LEFT: 'left',
  ERR_DIST_EXPELLED: 'expelled',
  ERR_DIST_PROTOCOL: 'protocol',
  ERR_DIST_MISMATCH: 'protocol',
  ERR_DIST_RESOURCES: 'resources',
  ERR_DIST_CLOSED: 'closed',
};

class UnboundBufferSink implements FrameSink {
  #inFlight = 0;

  constructor(
    private readonly context: Context,
    private readonly peer: number,
    private readonly drained: () => void,
  ) {}

  get writable(): boolean {
    return this.#inFlight < FRAMES_IN_FLIGHT;
  }

  write(frame: Buffer, sent?: () => void): void {
    this.#inFlight++;
    this.#send(frame).then(
      () => {
        this.#inFlight--;
        sent?.();
        this.drained();
      },
      // The receiving side meets the same failure, after the frames that came before it.
      () => {},
    );
  }

  async #send(frame: Buffer): Promise<void> {
    const buffer = this.context.createUnboundBuffer(frame);
    buffer.send(this.peer, HEADER_SLOT, 0, HEADER_SIZE);
    if (frame.length > HEADER_SIZE) {
      buffer.send(this.peer, PAYLOAD_SLOT, HEADER_SIZE);
      await buffer.waitSend(FOREVER);
    }
    await buffer.waitSend(FOREVER);
  }
}

/**
 * Carries frames through any context's unbound buffers. A pending receive keeps the process alive, so the
 * link listens only while transfers are pending. A header is a message of its own because a receive that
 * small can be withdrawn without cutting a message in two.
 */
export class UnboundBufferLink implements Link {
  readonly name = 'portable';
  readonly router: Router;
  readonly #peers = new Set<number>();
  readonly #listening = new Map<number, AbortController>();
  #busy = false;
  #resting = true;
  #restPlanned = false;

  constructor(private readonly context: Context) {
    this.router = new Router(context.rank, context.size, this);
  }

  need(peer: number): void {
    if (peer === this.router.rank || this.#peers.has(peer)) return;
    this.#peers.add(peer);
    const pair = this.router.pair(peer);
    pair.attach(new UnboundBufferSink(this.context, peer, () => pair.pump()));
    void this.#listen(peer);
  }

  ended(peer: number): void {
    this.#listening.get(peer)?.abort();
  }

  busy(busy: boolean): void {
    this.#busy = busy;
    if (busy && this.#resting) {
      this.#resting = false;
      for (const peer of this.#peers) void this.#listen(peer);
    }
    if (busy || this.#restPlanned) return;
    // The next operation often follows at once.
    this.#restPlanned = true;
    setImmediate(() => {
      this.#restPlanned = false;
      if (this.#busy) return;
      this.#resting = true;
      for (const listener of this.#listening.values()) listener.abort();
    });
  }

  async #listen(peer: number): Promise<void> {
    if (this.#listening.has(peer)) return;
    const pair = this.router.pair(peer);
    while (!this.#resting && !pair.gone) {
      const listener = new AbortController();
      this.#listening.set(peer, listener);
      try {
        const header = decodeHeader(await this.#receive(peer, HEADER_SLOT, HEADER_SIZE, listener.signal));
        const payload =
          header.length > 0 ? await this.#receive(peer, PAYLOAD_SLOT, header.length) : Buffer.of();
        this.router.receive(peer, header, payload);
      } catch (error) {
        if (error === listener.signal.reason) continue;
        // Sends that ended before the failure are reported first.
        await new Promise(setImmediate);
        this.router.lose(peer, this.#asFailure(peer, error));
      }
    }
    this.#listening.delete(peer);
  }

  async #receive(peer: number, slot: number, size: number, signal?: AbortSignal): Promise<Buffer> {
    const bytes = Buffer.alloc(size);
    const buffer = this.context.createUnboundBuffer(bytes);
    buffer.recv(peer, slot);
    await buffer.waitRecv({ ...FOREVER, signal });
    return bytes;
  }

  #asFailure(peer: number, error: unknown): Failure {
    const { code = '', message = String(error) } = Object(error) as Partial<NodeJS.ErrnoException>;
    const kind = error instanceof ProtocolViolation ? 'protocol' : (KINDS[code] ?? 'unreachable');
    return this.router.failure(kind, kind === 'closed' ? [] : [peer], message);
  }
}
