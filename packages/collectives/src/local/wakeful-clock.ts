import { performance } from 'node:perf_hooks';
import { clearInterval, setImmediate, setInterval } from 'node:timers';

// Taken now, because a test may replace them with fakes later.
const real = { setImmediate, setInterval, clearInterval, now: performance.now.bind(performance) };

const TICK_MS = 5;
/** The most that one stall of the thread counts, such as a pause in a debugger. */
const LONGEST_STEP_MS = 20;

export interface Alarm {
  readonly delay: number;
  readonly isDeadline: boolean;
  readonly due: number;
  readonly expire: () => void;
}

/** The time of one run. It passes only while the event loop turns, and fake timers have no hold on it. */
export class WakefulClock {
  readonly alarms = new Set<Alarm>();
  /** How many deferred callbacks have yet to run. */
  deferred = 0;
  readonly #ticker = real.setInterval(() => this.#tick(), TICK_MS);
  #awake = 0;
  #lastTick = real.now();
  /** No alarm is due before this. */
  #earliest = Infinity;

  get now(): number {
    return this.#awake + Math.min(real.now() - this.#lastTick, LONGEST_STEP_MS);
  }

  defer(callback: () => void): void {
    this.deferred++;
    real.setImmediate(() => {
      this.deferred--;
      callback();
    });
  }

  /** Resolves once nothing is deferred. */
  async drained(): Promise<void> {
    do await new Promise((resolve) => real.setImmediate(resolve));
    while (this.deferred > 0);
  }

  /** Deleting the alarm from {@link alarms} stops it. */
  set(delay: number, expire: () => void, isDeadline = false): Alarm {
    const alarm = { delay, isDeadline, due: this.now + delay, expire };
    this.alarms.add(alarm);
    this.#earliest = Math.min(this.#earliest, alarm.due);
    return alarm;
  }

  keepProcessAlive(wanted: boolean): void {
    if (wanted) this.#ticker.ref();
    else this.#ticker.unref();
  }

  stop(): void {
    real.clearInterval(this.#ticker);
  }

  #tick(): void {
    this.#awake = this.now;
    this.#lastTick = real.now();
    if (this.#awake < this.#earliest) return;
    const due: Alarm[] = [];
    this.#earliest = Infinity;
    for (const alarm of this.alarms) {
      if (alarm.due <= this.#awake) due.push(alarm);
      else this.#earliest = Math.min(this.#earliest, alarm.due);
    }
    for (const alarm of due.sort((a, b) => a.due - b.due)) if (this.alarms.delete(alarm)) alarm.expire();
  }
}

/** Calls back after some real time, unless the process has ended by then. */
export function unlessExited(milliseconds: number, callback: () => void): void {
  const timer = real.setInterval(() => {
    real.clearInterval(timer);
    callback();
  }, milliseconds);
  timer.unref();
}
