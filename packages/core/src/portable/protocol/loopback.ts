import type { Clock } from '../timer.js';
import { decodeHeader, HEADER_SIZE } from './frame.js';
import type { FrameSink } from './link.js';
import type { PairProtocol } from './pair-protocol.js';

const FRAMES_PER_TURN = 16;

/** Carries a rank's frames to itself or to another in this thread, a few in each turn of the event loop. */
export class Loopback implements FrameSink {
  readonly #frames: Buffer[] = [];

  /** @param clock - The receiver's. */
  constructor(
    private readonly from: PairProtocol,
    private readonly to: PairProtocol,
    private readonly clock: Clock,
  ) {
    from.attach(this);
  }

  get empty(): boolean {
    return this.#frames.length === 0;
  }

  isWritable(): boolean {
    return this.#frames.length < FRAMES_PER_TURN;
  }

  write(frame: Buffer, sent?: () => void): void {
    if (this.#frames.push(frame) === 1) this.clock.defer(() => this.#deliver());
    sent?.();
  }

  #deliver(): void {
    for (const frame of this.#frames.splice(0)) {
      this.to.receive(decodeHeader(frame), frame.subarray(HEADER_SIZE));
    }
    this.from.pump();
  }
}
