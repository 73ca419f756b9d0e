import type { Fault } from '../wire/transfer.js';

/** The members whose connections have ended, in that order. Gloo has no goodbye, so some may only have finished. */
export class Losses {
  readonly #faults = new Map<number, Fault>();

  /** @param ranks - The members' global ranks. */
  constructor(private readonly ranks: readonly number[]) {}

  get first(): Fault | undefined {
    return this.#faults.values().next().value;
  }

  add(peer: number, fault: Fault): void {
    if (!this.#faults.has(peer)) this.#faults.set(peer, fault);
  }

  /** Ranks die of each other's deaths, so a collective that has lost a rank also names the first to go. */
  blame(fault: Fault): Fault {
    const [first] = this.#faults.keys();
    if (fault.kind !== 'died' || first === undefined || fault.ranks.includes(first)) return fault;
    const [earlier, needed] = [this.ranks[first], this.ranks[fault.ranks[0]]];
    const detail = `the connection of rank ${earlier} ended first, and then that of rank ${needed}`;
    return { kind: 'died', ranks: [first, ...fault.ranks], detail };
  }

  timeout(awaited: readonly number[]): Fault {
    const gone = Array.from(this.#faults.keys(), (peer) => this.ranks[peer]);
    const detail = gone.length > 0 ? `no longer connected: rank ${gone.join(', rank ')}` : '';
    return { kind: 'timeout', ranks: awaited, detail };
  }
}
