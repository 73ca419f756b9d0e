import { encodeFrame, FrameType } from '../protocol/frame.js';
import type { Router } from '../protocol/router.js';
import { startTimer } from '../timer.js';

/** The timeout is counted in ticks, so a stall of this process counts as one tick against its peers. */
const TICKS = 8;
/** By its second tick without input, a pair has been quiet for a whole one. */
const PING_AT = 2;
/** How long after a stall of this process the end of a connection is put down to that stall. */
const WAKING_TIME = 1000;

/** Pings the peers that are quiet, and declares those lost that give no answer for the whole timeout. */
export class Heartbeat {
  #lastAwake = performance.now();
  #wakingUntil = 0;
  #stopTimer: (() => void) | undefined;

  /** @param held - Whether silence does not count now, as while a peer is stopped at a breakpoint. */
  constructor(
    private readonly router: Router,
    readonly timeout: number,
    private readonly held: () => boolean,
  ) {
    this.#tick();
  }

  /** Whether this process has just been stopped or blocked for so long that its peers have given up on it. */
  overslept(): boolean {
    const now = performance.now();
    if (now - this.#lastAwake > this.timeout) this.#wakingUntil = now + WAKING_TIME;
    this.#lastAwake = now;
    return now < this.#wakingUntil;
  }

  /** The timer would hold the whole context until its next tick. */
  stop(): void {
    this.#stopTimer?.();
  }

  #tick(): void {
    const { router, timeout } = this;
    if (router.closed) return;
    this.overslept();
    for (const pair of router.pairs.values()) {
      if (!pair.connected || pair.peer === router.rank) continue;
      pair.quietTicks = this.held() ? 0 : pair.quietTicks + 1;
      if (pair.quietTicks === PING_AT) pair.write(encodeFrame(FrameType.ping, {}));
      if (pair.quietTicks < PING_AT + TICKS) continue;
      router.lose(pair.peer, router.failure('silent', [pair.peer], `no answer for ${timeout} ms`));
    }
    this.#stopTimer = startTimer(timeout / TICKS, () => this.#tick());
  }
}
