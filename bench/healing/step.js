// @ts-check
// What all workers of this benchmark do in a step, and how they report. torch-worker.py does the same.

/** Elements of float32 that a step sums. */
export const LENGTH = 2 ** 14;

/** Milliseconds on the clock that all processes of a machine share. */
export const now = () => Number(process.hrtime.bigint()) / 1e6;

/**
 * What a worker says when it has finished its first step in a group.
 *
 * @typedef {object} Report
 * @property {number} pid
 * @property {number} size
 * @property {number} at - By {@link now}.
 * @property {number[]} [pauses] - For a member of a group that has grown: from its call of `commit` until it had the
 * new group, and until its function ran again.
 * @property {Usage} [usage]
 *
 * @typedef {object} Usage
 * @property {number} descriptors
 * @property {number} heap - Bytes, with array buffers.
 * @property {number} resident - Bytes.
 * @property {number} keys - In the store.
 */

/** @param {Omit<Report, 'pid'>} facts */
export const report = (facts) => console.log(JSON.stringify({ pid: process.pid, ...facts }));
