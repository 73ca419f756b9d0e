import type { Store } from '@allranks/core';
import type { Member } from './job-state.js';

export const POLL_MS = 200;

/** Waits until the next look at the store is due, or until there is a change here. */
export async function pause(signal: AbortSignal, change?: Promise<unknown>): Promise<void> {
  await new Promise<void>((resolve) => {
    const timer = setTimeout(resolve, POLL_MS);
    change?.then(() => resolve(clearTimeout(timer)));
  });
  signal.throwIfAborted();
}

const keyOf = (id: string) => `beat/${id}`;

/** The launchers' signs of life: each counts up a key of its own. */
export class Pulses {
  #seen = new Map<string, { beat: string; at: number }>();

  constructor(private readonly store: Store) {}

  async beat(id: string): Promise<void> {
    await this.store.add(keyOf(id), 1);
  }

  /** Those whose count has stood still for this long, while every call has asked about them. */
  async silent<Watched extends Member>(
    members: readonly Watched[],
    milliseconds: number,
  ): Promise<Watched[]> {
    // A beat is timed after its reading and judged before the next, so that a stall here counts against nobody.
    const asked = performance.now();
    const beats = (await this.store.multiGet(members.map(({ id }) => keyOf(id)))).map(String);
    const before = this.#seen;
    this.#seen = new Map();
    return members.filter(({ id }, index) => {
      const last = before.get(id);
      const seen = last?.beat === beats[index] ? last : { beat: beats[index], at: performance.now() };
      this.#seen.set(id, seen);
      return asked - seen.at > milliseconds;
    });
  }

  /** Watches for at most this long, until no more than `few` have given no sign of life, and gives those. */
  async watch(
    members: readonly Member[],
    milliseconds: number,
    signal: AbortSignal,
    few = 0,
  ): Promise<Member[]> {
    const read = async () => (await this.store.multiGet(members.map(({ id }) => keyOf(id)))).map(String);
    const first = await read();
    let still = [...members];
    for (let waited = 0; waited < milliseconds && still.length > few; waited += POLL_MS) {
      await pause(signal);
      const beats = await read();
      still = members.filter((_, index) => beats[index] === first[index]);
    }
    return still;
  }
}
