import type { Store } from '@allranks/core';

/**
 * A list of events in a store, which all its readers see in one order. An event goes in only if its writer has seen
 * all before it. So launchers agree on every decision, and none of them leads.
 */
export class Ledger<Event> {
  #store: Store | undefined;
  #length = 0;
  #turn: Promise<unknown> = Promise.resolve();

  /** @param apply - Is given each event once. */
  constructor(
    store: Store,
    private readonly apply: (event: Event) => void,
  ) {
    this.#store = store;
  }

  /** Takes in what others have written. */
  read(): Promise<void> {
    return this.#inTurn(() => this.#catchUp());
  }

  /** Writes the event that `decide` gives, if any. That is asked again whenever another writer was quicker. */
  write<Written extends Event>(decide: () => Written | undefined): Promise<Written | undefined> {
    return this.#inTurn(async () => {
      await this.#catchUp();
      for (let event = decide(); event; event = decide()) {
        const own = JSON.stringify(event);
        const found = String((await this.#store?.compareSet(`event/${this.#length}`, '', own)) ?? own);
        this.#take(found);
        if (found === own) return event;
      }
      return undefined;
    });
  }

  /** From now on events stay in this process. */
  detach(): void {
    this.#store = undefined;
  }

  async #catchUp(): Promise<void> {
    const store = this.#store;
    while (await store?.check([`event/${this.#length}`]))
      this.#take(String(await store!.get(`event/${this.#length}`)));
  }

  #take(json: string): void {
    this.#length++;
    this.apply(JSON.parse(json));
  }

  #inTurn<T>(step: () => Promise<T>): Promise<T> {
    const done = this.#turn.then(step);
    this.#turn = done.catch(() => {});
    return done;
  }
}
