// @ts-check
// Ways to use n pending operations that must take a time in proportion to n. Rank 0 does the timed part.
import assert from 'node:assert/strict';

/** @import { ProcessGroup, Work } from '@allranks/collectives' */

/**
 * `prepare` runs on all ranks, in a new group that is aborted afterwards. What it gives on rank 0 is timed.
 * A pattern that mostly waits for timers is measured in processor time.
 *
 * @typedef {object} Pattern
 * @property {string} name
 * @property {(group: ProcessGroup, n: number) => () => unknown} prepare
 * @property {boolean} [waits]
 */
/** @typedef {(group: ProcessGroup, options: { signal?: AbortSignal }) => Work} Start */

const SENDERS = [1, 2];
const TIMEOUTS_PER_MS = 40;
const PENDING_PER_POLL = 50;
const word = new Int32Array(1);
/** Too long to go before its receive. */
const long = new Uint8Array(2 ** 22);

const ignore = () => {};
/** @param {number} n */
const upTo = (n) => [...Array(n).keys()];

/**
 * @param {string} name
 * @param {(index: number) => number} tagOf
 * @param {(n: number) => { from: number | 'any', index: number }[]} receives
 * @returns {Pattern}
 */
const draining = (name, tagOf, receives) => ({
  name: `drain ${name}`,
  prepare(group, n) {
    if (group.rank > 0) {
      for (const index of upTo(n)) group.send(Int32Array.of(index), 0, { tag: tagOf(index) }).catch(ignore);
    }
    const order = receives(n);
    return async () => {
      let sum = 0;
      for (const { from, index } of order) {
        await group.recv(word, from, { tag: tagOf(index) });
        sum += word[0];
      }
      assert.equal(sum, (SENDERS.length * n * (n - 1)) / 2);
    };
  },
});

/** @param {number} n */
const inOrderOfSending = (n) => SENDERS.flatMap((from) => upTo(n).map((index) => ({ from, index })));

/** @satisfies {Record<string, Start>} */
const STARTS = {
  receives: (group, options) => group.recv(new Int32Array(1), 1, options),
  sends: (group, options) => group.send(long, 1, options),
  collectives: (group, options) => group.allReduce(new Int32Array(1), options),
};

/**
 * @param {keyof typeof STARTS} what
 * @param {'newest' | 'oldest'} first
 * @returns {Pattern}
 */
const cancelling = (what, first) => ({
  name: `cancel ${what}, ${first} first`,
  prepare(group, n) {
    const controllers = upTo(group.rank === 0 ? n : 0).map(() => new AbortController());
    const ends = Promise.allSettled(controllers.map(({ signal }) => STARTS[what](group, { signal })));
    if (first === 'newest') controllers.reverse();
    return async () => {
      for (const controller of controllers) controller.abort('cancelled');
      assert.ok((await ends).every(({ status }) => status === 'rejected'));
    };
  },
});

/**
 * Starts n operations on rank 0 that nobody answers.
 *
 * @param {ProcessGroup} group
 * @param {number} n
 * @param {Start} start
 */
function leavePending(group, n, start) {
  const works = upTo(group.rank === 0 ? n : 0).map(() => start(group, {}));
  for (const work of works) work.catch(ignore);
  return works;
}

/**
 * @param {string} what
 * @param {Start} start
 * @returns {Pattern}
 */
const asking = (what, start) => ({
  name: `\`isCompleted\` of each ${what}`,
  prepare(group, n) {
    const works = leavePending(group, n, start);
    return () => assert.ok(!works.some((work) => work.isCompleted()));
  },
});

/** @param {Work} work */
const timesOut = (work) => work.then(assert.fail, (error) => assert.equal(error.code, 'ERR_DIST_TIMEOUT'));

/** @type {Pattern} */
export const STARTING = {
  name: 'start receives with `.catch`',
  prepare: (group, n) => () => {
    for (let tag = 0; tag < n; tag++) group.recv(new Int32Array(1), 1, { tag }).catch(ignore);
  },
};

/** @type {Pattern[]} */
export const PATTERNS = [
  draining(
    'the last sender first',
    () => 0,
    (n) => inOrderOfSending(n).reverse(),
  ),
  draining(
    "by `'any'`",
    () => 0,
    (n) => inOrderOfSending(n).map(({ index }) => ({ from: 'any', index })),
  ),
  draining(
    'distinct tags in reverse',
    (index) => index,
    (n) => inOrderOfSending(n).reverse(),
  ),
  .../** @type {const} */ (['receives', 'sends', 'collectives']).flatMap((what) => [
    cancelling(what, 'newest'),
    cancelling(what, 'oldest'),
  ]),
  {
    name: 'receives with staggered timeouts',
    waits: true,
    prepare: (group, n) => () => {
      // A stride that is prime scatters the deadlines over the order of the calls.
      const timeouts = upTo(n).map((index) => 1 + Math.floor(((index * 7919) % n) / TIMEOUTS_PER_MS));
      return Promise.all(timeouts.map((timeout) => timesOut(group.recv(new Int32Array(1), 1, { timeout }))));
    },
  },
  {
    name: `poll n ÷ ${PENDING_PER_POLL} times beside n receives`,
    waits: true,
    prepare(group, n) {
      leavePending(group, n, STARTS.receives);
      return async () => {
        for (let poll = 0; poll < n / PENDING_PER_POLL; poll++) {
          await timesOut(group.recv(word, 1, { tag: 1, timeout: 1 }));
        }
      };
    },
  },
  asking('`recvObject`', (group) => group.recvObject(1)),
  asking('`allGatherObject`', (group) => group.allGatherObject(group.rank)),
  STARTING,
];
