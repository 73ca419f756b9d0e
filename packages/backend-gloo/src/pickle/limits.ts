/** Of one object's pickle, and of the arrays and bytes that are made from it. */
export const MOST_PICKLE_BYTES = 2 ** 30;

/** Containers within containers. */
export const MOST_DEPTH = 200;

/** A pickle that is damaged, too large, or holds more than data. */
export class PickleError extends Error {}
