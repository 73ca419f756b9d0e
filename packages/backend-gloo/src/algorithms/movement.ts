// Gloo's collectives that compute nothing. Empty transfers travel too, except where it says otherwise.
import { ALL, othersOf, type Route, type Steps } from './route.js';

/** A binomial tree. */
export function* broadcast(route: Route, bytes: Uint8Array, root: number): Steps {
  const { rank, size } = route;
  const place = (rank - root + size) % size;
  for (let distance = 1; distance < size; distance *= 2) {
    if (place >= distance && place < 2 * distance) yield route.recv(rank - distance, bytes);
    else if (place < distance && place + distance < size) route.send(rank + distance, bytes);
  }
  yield ALL;
}

/** Blocks of one length go up the ring, each in two halves. Nothing moves if they are empty. */
export function* allGather(route: Route, blocks: readonly Uint8Array[], own: Uint8Array): Steps {
  const { rank, size } = route;
  if (own.length === 0) return;
  blocks[rank].set(own);
  const middle = Math.floor(own.length / 2);
  const halves = Array.from({ length: size }, (_, step) => blocks[(rank - step + size) % size]).flatMap(
    (block) => [block.subarray(0, middle), block.subarray(middle)],
  );
  const arrivals = halves.slice(2).map((half) => route.recv(rank - 1, half));
  for (const [index, half] of halves.slice(0, -2).entries()) {
    if (index >= 2) yield arrivals[index - 2];
    route.send(rank + 1, half);
  }
  yield ALL;
}

export function* gather(route: Route, blocks: readonly Uint8Array[], own: Uint8Array, root: number): Steps {
  if (route.rank === root) {
    blocks[root].set(own);
    for (const peer of othersOf(route)) route.recv(peer, blocks[peer]);
  } else {
    route.send(root, own);
  }
  yield ALL;
}

export function* scatter(route: Route, own: Uint8Array, blocks: readonly Uint8Array[], root: number): Steps {
  if (route.rank === root) {
    own.set(blocks[root]);
    for (const peer of othersOf(route)) route.send(peer, blocks[peer]);
  } else {
    route.recv(root, own);
  }
  yield ALL;
}

/** The two sides must be disjoint. */
export function* allToAll(
  route: Route,
  outputs: readonly Uint8Array[],
  inputs: readonly Uint8Array[],
): Steps {
  outputs[route.rank].set(inputs[route.rank]);
  for (const peer of othersOf(route)) {
    route.recv(peer, outputs[peer]);
    route.send(peer, inputs[peer]);
  }
  yield ALL;
}
