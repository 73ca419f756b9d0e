/** Of one object's pickle, and of the arrays and bytes that are made from it. */
export const MOST_PICKLE_BYTES = 2 ** 30;

/** Containers within containers. */
export const MOST_DEPTH = 200;

/**
 * One byte of a pickle can ask for a hundred of the heap, and Node.js aborts when that is full. So reading has a
 * budget, whose unit is about 16 bytes: a number costs one, and a container or a string's text more.
 */
export const MOST_UNITS = 2 ** 24;
export const CONTAINER_UNITS = 16;
export const TEXT_BYTES_PER_UNIT = 16;

/** A pickle that is damaged, too large, or holds more than data. */
export class PickleError extends Error {}
