// Every pairing of an earlier collective with a later one that rank 0 gives up, each in a group of its own.

const LONG = 100_000;
const sampleOf = (rank) => ({ rank, text: `from ${rank}`.repeat(rank + 1) });
const everyValue = [0, 1, 2].map(sampleOf);
const everyRoot = (name, make) =>
  Object.fromEntries([0, 2].map((root) => [`${name} at ${root}`, make(root)]));

/** Each gives its work, and what that must resolve to. */
const EARLIER = {
  allReduce: (group) => [group.allReduce(Int32Array.of(10 ** group.rank)), Int32Array.of(111)],
  'long allReduce': (group) => [
    group.allReduce(new Int32Array(LONG).map((_, index) => index + group.rank)),
    new Int32Array(LONG).map((_, index) => 3 * index + 3),
  ],
  allGatherObject: (group) => [group.allGatherObject(sampleOf(group.rank)), everyValue],
  ...everyRoot('broadcastObject', (root) => (group) => [
    group.broadcastObject(`${group.rank}`.repeat(LONG), { root }),
    `${root}`.repeat(LONG),
  ]),
  ...everyRoot('gatherObject', (root) => (group) => [
    group.gatherObject(sampleOf(group.rank), { root }),
    group.rank === root ? everyValue : null,
  ]),
  ...everyRoot('scatterObject', (root) => (group) => [
    group.scatterObject(everyValue, { root }),
    sampleOf(group.rank),
  ]),
};

const LATER = {
  allReduce: (group, limit) => group.allReduce(Int32Array.of(7), limit),
  barrier: (group, limit) => group.barrier(limit),
  broadcastObject: (group, limit) => group.broadcastObject('later', limit),
  allGatherObject: (group, limit) => group.allGatherObject('later', limit),
  gatherObject: (group, limit) => group.gatherObject('later', limit),
  scatterObject: (group, limit) => group.scatterObject(['a', 'b', 'c'], limit),
  newGroup: (group, limit) => group.newGroup([0, 1, 2], limit),
  split: (group, limit) => group.split(0, 0, limit),
};

export async function makeGroups({ world, state }) {
  const pairs = Object.keys(EARLIER).flatMap((earlier) =>
    Object.keys(LATER).map((later) => ({ earlier, later })),
  );
  state.pairs = await Promise.all(
    pairs.map(async (pair) => ({ ...pair, group: await world.newGroup([0, 1, 2]) })),
  );
}

function startEarlier(pair, assert) {
  const [work, expected] = EARLIER[pair.earlier](pair.group);
  pair.problems = [
    work
      .then((result) => assert.deepEqual(result, expected))
      .catch((error) => `the earlier: ${error.message}`),
  ];
}

export function callEarlier({ state, assert }) {
  for (const pair of state.pairs) startEarlier(pair, assert);
}

/** Returns when the later calls have been given up, although they may not have settled. */
export async function callBoth({ state, assert, sleep }, way) {
  const DELAY = 10;
  for (const pair of state.pairs) {
    const controller = new AbortController();
    const abort = () => controller.abort(new Error('given up'));
    const { signal } = controller;
    const isOwn = (error) =>
      way === 'timeout' ? error.code === 'ERR_DIST_TIMEOUT' : error === signal.reason;

    startEarlier(pair, assert);
    if (way === 'before') abort();
    const later = LATER[pair.later](pair.group, way === 'timeout' ? { timeout: DELAY } : { signal });
    if (way === 'after') abort();
    if (way === 'later') setTimeout(abort, DELAY);
    pair.problems.push(
      later.then(
        () => 'the later succeeded alone',
        (error) => (isOwn(error) ? undefined : `the later: ${error.message}`),
      ),
    );
  }
  await sleep(5 * DELAY);
}

/** Gives a line for each call that did not end as it should. */
export async function problems({ rank, state }) {
  const lines = [];
  for (const { earlier, later, problems } of state.pairs) {
    const found = (await Promise.all(problems)).filter(Boolean);
    lines.push(...found.map((problem) => `${earlier}, then ${later}, on rank ${rank}: ${problem}`));
  }
  return lines;
}

export const closeGroups = ({ state }) => Promise.all(state.pairs.map(({ group }) => group.close()));
