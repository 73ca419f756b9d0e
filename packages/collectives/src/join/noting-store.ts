import type { Store, StoreValue } from '@allranks/core';
import { PrefixStore } from '@allranks/store';

/** A view that knows which keys were written through it, since a store cannot list them. */
export class NotingStore extends PrefixStore {
  readonly #written = new Set<string>();

  override set(key: string, value: StoreValue): Promise<void> {
    return super.set(this.#note(key), value);
  }

  override add(key: string, amount: number): Promise<number> {
    return super.add(this.#note(key), amount);
  }

  override append(key: string, value: StoreValue): Promise<void> {
    return super.append(this.#note(key), value);
  }

  override compareSet(key: string, expected: StoreValue, desired: StoreValue): Promise<Buffer> {
    return super.compareSet(this.#note(key), expected, desired);
  }

  override multiSet(keys: readonly string[], values: readonly StoreValue[]): Promise<void> {
    for (const key of keys) this.#note(key);
    return super.multiSet(keys, values);
  }

  override deleteKey(key: string): Promise<boolean> {
    this.#written.delete(key);
    return super.deleteKey(key);
  }

  /** Makes another store hold what this one does. */
  async copyTo(target: Store): Promise<void> {
    for (const key of this.#written) if (await this.check([key])) await target.set(key, await this.get(key));
  }

  async clear(except?: string): Promise<void> {
    await Promise.all([...this.#written].map((key) => key !== except && this.deleteKey(key)));
  }

  #note(key: string): string {
    this.#written.add(key);
    return key;
  }
}
