import { ProtocolViolation } from './frame.js';

/** A bound on what each end of a pair may have waiting at the other. */
export class Allowance {
  #spent = 0;
  #lent = 0;
  #owed = 0;

  constructor(
    private readonly limit: number,
    private readonly repay: (amount: number) => void,
  ) {}

  /** Whether this end may send that much, which then counts as sent. */
  spend(amount: number): boolean {
    if (this.#spent + amount > this.limit) return false;
    this.#spent += amount;
    return true;
  }

  regain(amount: number): void {
    this.#spent -= amount;
    if (this.#spent < 0) throw new ProtocolViolation('it gave back more credit than it had');
  }

  lend(amount: number): void {
    this.#lent += amount;
    if (this.#lent > this.limit) throw new ProtocolViolation('it sent more than it had credit for');
  }

  /** What the peer sent waits no longer. One frame repays all that this turn of the event loop has read. */
  owe(amount: number): void {
    const planned = this.#owed >= this.limit / 8;
    this.#owed += amount;
    if (planned || this.#owed < this.limit / 8) return;
    setImmediate(() => {
      const owed = this.#owed;
      this.#lent -= owed;
      this.#owed = 0;
      this.repay(owed);
    });
  }
}
