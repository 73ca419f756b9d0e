import { startTimer } from '../timer.js';

interface Alarm {
  left: number;
  since: number;
  stop(): void;
  readonly ring: () => void;
}

/** Deadlines that can all be held. They do not keep the process alive: pending transfers do. */
export class Clock {
  readonly #alarms = new Set<Alarm>();
  #holds = 0;

  /** Gives the function that cancels the alarm. */
  set(delay: number, ring: () => void): () => void {
    const alarm: Alarm = { left: delay, since: 0, stop: () => {}, ring };
    this.#alarms.add(alarm);
    if (this.#holds === 0) this.#run(alarm);
    return () => {
      alarm.stop();
      this.#alarms.delete(alarm);
    };
  }

  hold(held: boolean): void {
    if (held ? this.#holds++ > 0 : this.#holds === 0 || --this.#holds > 0) return;
    for (const alarm of this.#alarms) {
      if (!held) this.#run(alarm);
      else {
        alarm.stop();
        alarm.left -= performance.now() - alarm.since;
      }
    }
  }

  #run(alarm: Alarm): void {
    alarm.since = performance.now();
    const expire = () => {
      // After a blocked event loop, timers run before input is read, and what they wait for may be in it.
      const last = setImmediate(() => {
        this.#alarms.delete(alarm);
        alarm.ring();
      });
      alarm.stop = () => clearImmediate(last);
    };
    alarm.stop = startTimer(alarm.left, expire, false);
  }
}
