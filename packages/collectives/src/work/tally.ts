/** Counts the operations of a group, the steps of its tasks too. */
export class Tally {
  started = 0;
  settled = 0;
  collectives = 0;
  #whenIdle: (() => void) | undefined;

  /** This may run inside the backend, and must not call it. */
  countSettled(): void {
    if (++this.settled === this.started) this.#whenIdle?.();
  }

  /** Resolves once nothing is pending. Only one caller may wait. */
  idle(): Promise<void> {
    return new Promise((resolve) => {
      if (this.settled === this.started) resolve();
      else this.#whenIdle = resolve;
    });
  }
}
