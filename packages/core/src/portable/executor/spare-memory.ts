// A program makes the same calls again and again, so what one run has done with, the next needs. New memory costs
// more than a small collective, and a large piece costs a fault for each page.

const MOST_PIECES = 16;
const MOST_BYTES = 8 * 1024 * 1024;
const NONE = new Uint8Array();

/** The oldest first. */
const spare: Uint8Array[] = [];
let spareBytes = 0;

/** Memory that may hold anything. */
export function borrow(size: number): Uint8Array {
  if (size === 0) return NONE;
  let at = spare.length - 1;
  while (at >= 0 && spare[at].length !== size) at--;
  if (at < 0) return new Uint8Array(size);
  spareBytes -= size;
  return at === spare.length - 1 ? spare.pop()! : spare.splice(at, 1)[0];
}

/** Nothing may refer to the memory any longer. */
export function giveBack(memory: Uint8Array): void {
  if (memory.length === 0 || memory.length > MOST_BYTES) return;
  spare.push(memory);
  spareBytes += memory.length;
  while (spare.length > MOST_PIECES || spareBytes > MOST_BYTES) spareBytes -= spare.shift()!.length;
}
