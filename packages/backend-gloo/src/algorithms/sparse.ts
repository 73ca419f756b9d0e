// Torch's sparse allreduce, up to the sum, which each rank works out by itself. All of it is on one slot.
import { bytesOf } from '../wire/transfer.js';
import { allGather } from './movement.js';
import { SizeError } from './objects.js';
import { ALL, cut, type Posted, type Route, type Steps, scratch } from './route.js';

/** The most dimensions of either kind. */
export const MOST_DIMENSIONS = 4;
/** The sizes of the sparse dimensions, those of the dense ones, and the number of rows. */
const WORDS = 2 * MOST_DIMENSIONS + 1;

export interface Rows {
  readonly indices: BigUint64Array;
  readonly values: Uint8Array;
}

/** Blocks of any length go up the ring, each as one transfer. Nothing moves if all are empty. */
function* circulate(route: Route, blocks: readonly Uint8Array[]): Steps {
  const { rank, size } = route;
  if (blocks.every(({ length }) => length === 0)) return;
  let arrival: Posted | undefined;
  for (let step = 0; step < size - 1; step++) {
    if (arrival) yield arrival;
    route.send(rank + 1, blocks[(rank - step + size) % size]);
    arrival = route.recv(rank - 1, blocks[(rank - step - 1 + size) % size]);
  }
  yield ALL;
}

/** The number of rows that a rank announces. */
function rowsOf(words: BigInt64Array, own: BigInt64Array, sender: number): number {
  const rows = words[WORDS - 1];
  if (words.subarray(0, -1).join() !== own.subarray(0, -1).join()) {
    const sizes = (all: BigInt64Array) => `[${all.subarray(0, -1).filter(Boolean).join(', ')}]`;
    throw new SizeError(
      sender,
      words[1] > 0
        ? 'its tensor has several sparse dimensions, and Node knows only sparse rows. Make it with to_sparse(1)'
        : `its tensor has the shape ${sizes(words)}, and this rank's ${sizes(own)}`,
    );
  }
  if (rows >= 0 && rows <= own[0]) return Number(rows);
  throw new SizeError(sender, `it announces ${rows} rows of a tensor that has ${own[0]}`);
}

/** Gives the rows of each rank. */
export function* gatherRows(
  route: Route,
  own: Rows,
  [length, ...dense]: readonly number[],
  elementSize: number,
): Generator<Posted | undefined, Rows[], void> {
  const header = new BigInt64Array(WORDS);
  header[0] = BigInt(length);
  header.set(dense.map(BigInt), MOST_DIMENSIONS);
  header[WORDS - 1] = BigInt(own.indices.length);
  const headers = new BigInt64Array(WORDS * route.size);
  yield* allGather(route, cut(bytesOf(headers), route.size), bytesOf(header));

  const rowBytes = dense.reduce((product, size) => product * size, elementSize);
  const all = Array.from({ length: route.size }, (_, rank): Rows => {
    const rows = rowsOf(headers.subarray(rank * WORDS, (rank + 1) * WORDS), header, rank);
    return rank === route.rank
      ? own
      : { indices: new BigUint64Array(rows), values: scratch(rows * rowBytes) };
  });
  yield* circulate(
    route,
    all.map(({ indices }) => bytesOf(indices)),
  );
  yield* circulate(
    route,
    all.map(({ values }) => values),
  );
  return all;
}
