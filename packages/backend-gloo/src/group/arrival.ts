import { ANY_LENGTH, type Fault, holds, type Incoming } from '../wire/transfer.js';

/**
 * A message that a peer was asked for. That cannot be taken back, so it outlives a receive that gives up, and keeps
 * its bytes for the next.
 */
export class Arrival implements Incoming {
  readonly length = ANY_LENGTH;
  /** Known once it has begun. */
  size: number | undefined;
  complete = false;
  fault: Fault | undefined;
  #landed = 0;
  /** What has landed, where there is no target. Absent once the message is dropped. */
  #kept: Uint8Array[] | undefined = [];
  #target: Uint8Array | undefined;

  /** @param onChange - Is called when its size is known, and when it has ended. */
  constructor(private readonly onChange: () => void) {}

  /** Whether bytes had nowhere to go. */
  get dropped(): boolean {
    return this.#kept === undefined;
  }

  /** From now on it lands in `target`, which must be long enough. */
  claim(target: Uint8Array): void {
    if (this.#target === target) return;
    this.#target = target;
    this.#landed = 0;
    for (const piece of this.#kept?.splice(0) ?? []) this.take(piece, this.#landed);
  }

  /** Lets go of the target. */
  release(): void {
    const target = this.#target;
    this.#target = undefined;
    if (!target || this.#landed === 0) return;
    if (holds(target, this.#landed)) this.#kept?.push(new Uint8Array(target.subarray(0, this.#landed)));
    else this.drop();
  }

  drop(): void {
    this.#target = this.#kept = undefined;
  }

  begin(size: number): void {
    this.size = size;
    this.onChange();
  }

  take(piece: Uint8Array, offset: number): void {
    this.#landed = offset + piece.length;
    if (!this.#target) this.#kept?.push(new Uint8Array(piece));
    else if (holds(this.#target, this.#landed)) this.#target.set(piece, offset);
    else this.drop();
  }

  settle(fault?: Fault): void {
    this.complete = !fault;
    this.fault = fault;
    this.onChange();
  }
}
