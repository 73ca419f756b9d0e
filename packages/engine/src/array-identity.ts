import { addon } from './addon.js';

const identities = new WeakMap<object, number>();
const collected = new FinalizationRegistry<number>((identity) => addon.forgetArray(identity));
let lastIdentity = 0;

/**
 * Numbers an `ArrayBuffer` for links that keep memory registered. An address would not do: after a
 * collection it can come back as another array's. A resizable one gets 0, under which nothing is kept: if it
 * shrinks and grows again, it has new pages at the same addresses.
 */
export function identify(buffer: object): number {
  if ((buffer as { resizable?: boolean }).resizable) return 0;
  let identity = identities.get(buffer);
  if (identity === undefined) {
    identity = ++lastIdentity;
    identities.set(buffer, identity);
    collected.register(buffer, identity);
  }
  return identity;
}
