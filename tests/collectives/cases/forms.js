// Every collective on float32 blocks of one length, apart from how it is called and where its arrays come from.
import { block, concat, range, same, sumOfBlocks } from './values.js';

/*
 * The arrays that a form takes, by their number of blocks (none is `null`), and what the first must then hold.
 * `from(rank, index)` is a block of that rank's last array, and `sum(ranks, index)` the sum of those.
 */
const FORMS = {
  allReduce: ({ all, sum }) => [[1], sum(all)],
  reduce: ({ all, atRoot, rank, from, sum }) => [[1], atRoot ? sum(all) : from(rank)],
  broadcast: ({ root, from }) => [[1], from(root)],
  scan: ({ rank, sum }) => [[1], sum(range(rank + 1))],
  allGather: ({ all, from }) => [[all.length, 1], concat(all.map((each) => from(each)))],
  gather: ({ all, atRoot, from }) => [
    [atRoot ? all.length : 0, 1],
    atRoot && concat(all.map((each) => from(each))),
  ],
  scatter: ({ all, atRoot, root, rank, from }) => [[1, atRoot ? all.length : 0], from(root, rank)],
  reduceScatter: ({ all, rank, sum }) => [[1, all.length], sum(all, rank)],
  allToAll: ({ all, rank, from }) => [[all.length, all.length], concat(all.map((each) => from(each, rank)))],
};

export const NAMES = Object.keys(FORMS);
const ROOTED = ['reduce', 'broadcast', 'gather', 'scatter'];
const FENCE = -1;

/** How many elements of memory a call may take. */
export const roomFor = (group, length) => 2 * group.size * length + 3;

/** One call, on views at odd offsets of `memory`. With `lists`, a block for each rank is an array for each. */
export class Form {
  constructor(group, name, length, memory, { lists = false, ...options } = {}) {
    Object.assign(this, { group, name, length, memory, root: group.size - 1 });
    let end = 1;
    const [shape] = this.#describe(0, 0);
    this.fences = [0];
    this.arrays = shape.map((blocks) => {
      const array = memory.subarray(end, end + blocks * length);
      this.fences.push(end + array.length);
      end += array.length + 1;
      return blocks > 0 ? array : null;
    });
    const cut = (array) => range(group.size).map((at) => array.subarray(at * length, (at + 1) * length));
    const given = this.arrays.map((array, at) => (lists && shape[at] > 1 ? cut(array) : array));
    this.args = [...given, { ...options, ...(ROOTED.includes(name) && { root: this.root }) }];
  }

  #describe(round, length) {
    const { rank, size } = this.group;
    const seed = (each) => 16 * round + each;
    return FORMS[this.name]({
      ...{ rank, root: this.root, atRoot: rank === this.root, all: range(size) },
      from: (each, index = 0) => block(seed(each), length, index * length),
      sum: (ranks, index = 0) => sumOfBlocks(ranks.map(seed), length, index * length),
    });
  }

  /** Writes the inputs of a round, makes the call with `start`, and checks it. Gives what the call gave. */
  async play(round, start = () => this.group[this.name](...this.args)) {
    const { arrays, fences, group, length, memory } = this;
    const what = `${this.name} of ${length} on ${group.size}, round ${round}`;
    const input = block(16 * round + group.rank, arrays.at(-1)?.length ?? 0);
    arrays.at(-1)?.set(input);
    for (const at of fences) memory[at] = FENCE;
    const result = await start();
    if (arrays[0]) same(arrays[0], this.#describe(round, length)[1], what);
    if (arrays[1]) same(arrays[1], input, `the input of ${what}`);
    const beside = Float32Array.from(fences, (at) => memory[at]);
    same(beside, new Float32Array(fences.length).fill(FENCE), `beside ${what}`);
    return result;
  }
}
