/** Only buffers up to this size are remembered, because that keeps them from being collected. */
const SMALL_BYTES = 32 * 1024;

let latest: ArrayBufferView | undefined;
let latestBuffer: ArrayBufferLike | undefined;
let earlier: ArrayBufferView | undefined;
let earlierBuffer: ArrayBufferLike | undefined;

/**
 * An array's `buffer`. V8 leaves optimised code to read it, which costs a twentieth of a small operation each
 * time, so the answers for the last two small arrays are kept.
 */
export function bufferOf(array: ArrayBufferView): ArrayBufferLike {
  if (array === latest) return latestBuffer!;
  if (array === earlier) return earlierBuffer!;
  const { buffer } = array;
  if (buffer.byteLength <= SMALL_BYTES) {
    earlier = latest;
    earlierBuffer = latestBuffer;
    latest = array;
    latestBuffer = buffer;
  }
  return buffer;
}

/** Whether keeping an array from being collected costs next to nothing. */
export function isInSmallBuffer(array: ArrayBufferView): boolean {
  return bufferOf(array).byteLength <= SMALL_BYTES;
}
