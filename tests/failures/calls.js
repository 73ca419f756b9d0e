// Calls of which no two match, for mismatch.test.ts: what an error must show of each, and how to make it.
const floats = (length) => new Float32Array(length);
const only = (group, root, array) => (group.rank === root ? array : null);

/** Long enough for the algorithms of large arrays, and for messages that wait for their receive. */
const LONG = 400_000;

const CALLS = [
  ['barrier()', (g) => g.barrier()],
  ['allReduce(float32[0], op sum)', (g) => g.allReduce(floats(0))],
  ['allReduce(int32[0], op sum)', (g) => g.allReduce(new Int32Array(0))],
  ['allReduce(float32[10], op sum)', (g) => g.allReduce(floats(10))],
  ['allReduce(float32[10], op max)', (g) => g.allReduce(floats(10), { op: 'max' })],
  ['allReduce(float64[5], op sum)', (g) => g.allReduce(new Float64Array(5))],
  ['allReduce(float16[20], op sum)', (g) => g.allReduce(new Uint16Array(20), { dtype: 'float16' })],
  ['allReduce(bfloat16[20], op sum)', (g) => g.allReduce(new Uint16Array(20), { dtype: 'bfloat16' })],
  [`allReduce(float32[${LONG}], op sum)`, (g, long) => g.allReduce(long)],
  [`allReduce(float32[${LONG - 1}], op sum)`, (g, long) => g.allReduce(long.subarray(1))],
  ['broadcast(float32[0], root 0)', (g) => g.broadcast(floats(0))],
  ['broadcast(float32[10], root 0)', (g) => g.broadcast(floats(10))],
  ['broadcast(float32[10], root 3)', (g) => g.broadcast(floats(10), { root: 3 })],
  [`broadcast(float32[${LONG}], root 0)`, (g, long) => g.broadcast(long)],
  ['reduce(float32[10], op sum, root 0)', (g) => g.reduce(floats(10))],
  ['reduce(float32[10], op sum, root 4)', (g) => g.reduce(floats(10), { root: 4 })],
  ['called scan(', (g) => g.scan(floats(10))],
  ['allGather(', (g) => g.allGather(floats(10), floats(2))],
  ['called gather(', (g) => g.gather(only(g, 1, floats(10)), floats(2), { root: 1 })],
  ['called scatter(', (g) => g.scatter(floats(2), only(g, 1, floats(10)), { root: 1 })],
  ['reduceScatter(', (g) => g.reduceScatter(floats(2), floats(10))],
  ['allToAll(float32', (g) => g.allToAll(floats(10), floats(10))],
  ['allToAll(float32', (g) => g.allToAll(floats(0), floats(0))],
];

/** Gives each case a group of its own, and runs them all at once: ranks that only wait are found by the clock. */
async function onOwnGroups(world, cases, run) {
  const groups = [];
  for (const _ of cases) groups.push(await world.newGroup(world.ranks));
  const outcomes = await Promise.all(cases.map((each, index) => run(groups[index], each, index)));
  await world.barrier();
  await Promise.all(groups.map((group) => group.close()));
  return outcomes;
}

/** For each two calls, one rank makes the one and the rest the other. Gives the number of cases. */
export async function everyTwoCalls({ world, rank, size, failure, assert }, part, parts) {
  const long = floats(LONG);
  const pairs = CALLS.flatMap((usual) => CALLS.filter((odd) => odd !== usual).map((odd) => [usual, odd]));
  const cases = pairs.filter((_, index) => index % parts === part);
  const outcomes = await onOwnGroups(world, cases, async (group, [usual, odd], index) => {
    const oddRank = index % size;
    const story = `rank ${oddRank} in ${odd[0]}, the rest in ${usual[0]}`;
    const work = (rank === oddRank ? odd : usual)[1](group, long);
    const { name, ranks, message } = await failure(work).catch(() => assert.fail(`Succeeded: ${story}`));
    assert.equal(name, 'DistMismatchError', `${story}: ${message}`);
    assert.ok(ranks.length === 2 && ranks.includes(oddRank), `${story}: ${message}`);
    assert.ok(message.includes(usual[0]) && message.includes(odd[0]), `${story}: ${message}`);
  });
  return outcomes.length;
}

/** Rank 1 has `sent` elements for rank 3, which expects `expected`. All other blocks have two. */
export function differentSplits({ world, rank, size }, cases, algorithm) {
  const total = (splits) => splits.reduce((sum, each) => sum + each);
  const splits = (peer, count) => Array.from({ length: size }, (_, each) => (each === peer ? count : 2));
  const blocks = (counts, of) =>
    Int32Array.from(counts.flatMap((count, peer) => Array(count).fill(of(peer))));
  return onOwnGroups(world, cases, async (group, [sent, expected]) => {
    const inputSplits = splits(rank === 1 ? 3 : -1, sent);
    const outputSplits = splits(rank === 3 ? 1 : -1, expected);
    const input = blocks(inputSplits, (to) => 10 * rank + to + 1);
    const right = blocks(outputSplits, (from) => 10 * from + rank + 1);
    const describe = ({ name, ranks, message }) => ({ name, ranks, message });
    const first = await group
      .allToAll(new Int32Array(total(outputSplits)), input, { inputSplits, outputSplits, algorithm })
      .then((output) => (output.every((value, at) => value === right[at]) ? 'right' : 'wrong'), describe);
    return { first, next: await group.barrier().then(() => 'passed', describe) };
  });
}

/** Rank 2 cuts the same total into other blocks than the rest do. */
export function differentBlocks({ world, rank, failure }) {
  const lengths = rank === 2 ? [1, 0, 2, 3, 4] : [0, 1, 2, 3, 4];
  const cases = [
    (g) => g.allGather(lengths.map(floats), floats(lengths[rank])),
    (g) => g.reduceScatter(floats(lengths[rank]), lengths.map(floats)),
    (g) => g.allReduceCoalesced(lengths.map(floats)),
  ];
  return onOwnGroups(world, cases, (group, call) => failure(call(group)));
}
