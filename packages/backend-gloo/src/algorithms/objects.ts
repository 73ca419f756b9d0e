// Torch's object collectives. Each is two or three plain ones, which move the pickles and their sizes.
import { MOST_PICKLE_BYTES } from '../pickle/limits.js';
import { bytesOf } from '../wire/transfer.js';
import { allGather, broadcast, gather, scatter } from './movement.js';
import { cut, type Posted, type Routes, scratch } from './route.js';

/** They give the pickles that this rank gets, in the order of their senders. */
export type PickleSteps = Generator<Posted | undefined, Uint8Array[], void>;

/** A peer has announced a pickle that cannot be taken, so the ranks are no longer in step. */
export class SizeError extends Error {
  constructor(
    readonly rank: number,
    message: string,
  ) {
    super(message);
  }
}

export const encodeSize = (size = 0): Uint8Array => bytesOf(BigInt64Array.of(BigInt(size)));

/** @throws {@link SizeError} */
export function decodeSize(bytes: Uint8Array, sender: number, most = MOST_PICKLE_BYTES): number {
  const size = new DataView(bytes.buffer, bytes.byteOffset).getBigInt64(0, true);
  if (size > 0 && size <= most) return Number(size);
  throw new SizeError(sender, `it announces an object of ${size} bytes, but one has from 1 to ${most}`);
}

const padded = (pickle: Uint8Array, length: number) =>
  pickle.length === length ? pickle : Buffer.concat([pickle], length);

/** `broadcast_object_list`, of a list of one. */
export function* broadcastPickle(routes: Routes, [own]: readonly Uint8Array[], root: number): PickleSteps {
  const size = encodeSize(own?.length);
  yield* broadcast(routes('broadcast'), size, root);
  const pickle = own ?? scratch(decodeSize(size, root));
  yield* broadcast(routes('broadcast'), pickle, root);
  return [pickle];
}

/** `gather_object`, or with no root `all_gather_object`. */
export function* gatherPickles(routes: Routes, [own]: readonly Uint8Array[], root?: number): PickleSteps {
  const first = routes('allGather');
  const words = cut(scratch(8 * first.size), first.size);
  yield* allGather(first, words, encodeSize(own.length));
  const sizes = words.map((word, rank) => decodeSize(word, rank));
  const longest = sizes.reduce((a, b) => Math.max(a, b));
  const blocks = (root ?? first.rank) === first.rank ? sizes.map(() => scratch(longest)) : [];
  if (root === undefined) yield* allGather(routes('allGather'), blocks, padded(own, longest));
  else yield* gather(routes('gather'), blocks, padded(own, longest), root);
  return blocks.map((block, rank) => block.subarray(0, sizes[rank]));
}

/** `scatter_object_list`. */
export function* scatterPickles(routes: Routes, pickles: readonly Uint8Array[], root: number): PickleSteps {
  const word = encodeSize(pickles.reduce((longest, { length }) => Math.max(longest, length), 0));
  yield* broadcast(routes('broadcast'), word, root);
  const own = scratch(decodeSize(word, root));
  const blocks = pickles.map((pickle) => padded(pickle, own.length));
  yield* scatter(routes('scatter'), own, blocks, root);
  const sizes = pickles.map(({ length }) => encodeSize(length));
  yield* scatter(routes('scatter'), word, sizes, root);
  return [own.subarray(0, decodeSize(word, root, own.length))];
}
