import { decodeHeader, HEADER_SIZE } from './frame.js';
import type { FrameSink } from './pair-protocol.js';
import type { Router } from './router.js';

const FRAMES_PER_TURN = 16;

/** Carries a rank's frames to itself, a few in each turn of the event loop. */
export class Loopback implements FrameSink {
  readonly #frames: Buffer[] = [];

  constructor(private readonly router: Router) {}

  get empty(): boolean {
    return this.#frames.length === 0;
  }

  get writable(): boolean {
    return this.#frames.length < FRAMES_PER_TURN;
  }

  write(frame: Buffer, sent?: () => void): void {
    if (this.#frames.push(frame) === 1) setImmediate(() => this.#deliver());
    sent?.();
  }

  #deliver(): void {
    const { router } = this;
    for (const frame of this.#frames.splice(0)) {
      router.receive(router.rank, decodeHeader(frame), frame.subarray(HEADER_SIZE));
    }
    router.pair(router.rank).pump();
  }
}
