/** Set on what `directSocket` gives, by any copy of this package. Another stream's `tryWrite` may mean anything. */
export const DIRECT: unique symbol = Symbol.for('allranks.directSocket');
