// Whoever passes on the `buffer` of a received array must pass on nothing else.
import { describe, expect, test } from 'vitest';
import { sharedJob } from './shared-job.js';

/** Gives the views that were looked at, and those that share their buffer or lie in a longer one. */
async function inspectViews({ world, rank, assert }, call) {
  const TYPES = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array];
  TYPES.push(Float32Array, Float64Array, BigInt64Array, BigUint64Array);

  // The length of the text decides how the views are aligned in the message.
  function sampleOf(owner, padding, bytes) {
    const memory = new Uint8Array(bytes + 16).map((_, index) => (index * 3 + owner) % 101).buffer;
    const arrays = TYPES.map((Type) => new Type(memory, 8, bytes / Type.BYTES_PER_ELEMENT));
    const nested = new Map([['views', [Buffer.from(memory, 3, bytes), new DataView(memory, 5, bytes)]]]);
    return { text: 'x'.repeat(padding), arrays, nested };
  }

  /** Each gives the values that came from the other rank. */
  const other = 1 - rank;
  const CALLS = {
    broadcastObject: async (value) =>
      (await Promise.all([0, 1].map((root) => world.broadcastObject(value, { root }))))[other],
    allGatherObject: async (value) => (await world.allGatherObject(value))[other],
    gatherObject: async (value) =>
      (await Promise.all([0, 1].map((root) => world.gatherObject(value, { root }))))[rank][other],
    scatterObject: async (value) =>
      (await Promise.all([0, 1].map((root) => world.scatterObject([value, value], { root }))))[other],
    recvObject: async (value) =>
      (await Promise.all([world.recvObject(other), world.sendObject(value, other)]))[0].value,
  };

  const views = [];
  for (const bytes of [0, 24, 40_000]) {
    for (let padding = 0; padding < 8; padding++) {
      const received = await CALLS[call](sampleOf(rank, padding, bytes));
      assert.deepEqual(received, sampleOf(other, padding, bytes));
      views.push(...received.arrays, ...received.nested.get('views'));
    }
  }
  const alone = await CALLS[call](Float32Array.of(rank, 2, 3));
  assert.deepEqual(alone, Float32Array.of(other, 2, 3));
  views.push(alone);
  return {
    views: views.length,
    buffers: new Set(views.map(({ buffer }) => buffer)).size,
    inLongerBuffers: views.filter((view) => view.buffer.byteLength !== view.byteLength).length,
  };
}

describe.each(['tcp', 'shm', 'unix'])('over %s', (backend) => {
  const jobOf = sharedJob(2, backend);

  test.each(['broadcastObject', 'allGatherObject', 'gatherObject', 'scatterObject', 'recvObject'])(
    '%s gives each typed array, Buffer and DataView a buffer of its own length',
    async (call) => {
      const job = await jobOf();
      const views = 3 * 8 * 13 + 1;
      const expected = { views, buffers: views, inLongerBuffers: 0 };
      expect(await job.run(inspectViews, call)).toEqual([expected, expected]);
    },
  );
});
