import {
  COMBINERS,
  createDevice,
  createPortableExecutor,
  ELEMENT_SIZES,
  ELEMENT_TYPES,
} from '@allranks/core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { elements, hasMeaning, isInteger } from './inputs.js';

// The same contexts serve both executors, so this also runs the portable one over a native transport.
const channels = { native: [], portable: [] };
let device = null;

beforeAll(async () => {
  device = await createDevice('tcp');
  const contexts = [0, 1].map((rank) => device.createContext(rank, 2));
  await Promise.all(
    contexts.map((context, rank) =>
      context.createPair(1 - rank).connect(contexts[1 - rank].address().bytes()),
    ),
  );
  for (const context of contexts) {
    const portable = createPortableExecutor(context);
    expect([typeof context.executor.block, typeof portable.block]).toEqual(['function', 'undefined']);
    channels.native.push(context.executor.openChannel(1, [0, 1]));
    channels.portable.push(portable.openChannel(1, [0, 1]));
  }
});
afterAll(() => device?.close());

const array = (index) => ({ array: index, offset: 0 });

/** Runs `stepsOf(rank)` on both ranks, each on copies of the inputs at odd addresses. Gives all the arrays. */
async function execute(executor, call, stepsOf, inputs, { factor = 1, divisor = 1 } = {}) {
  const results = await Promise.all(
    channels[executor].map(async (channel, rank) => {
      const arrays = inputs.map((input) => Buffer.concat([Buffer.of(0), input]).subarray(1));
      const schedule = { steps: stepsOf(rank), passes: 1, stride: 0, scratch: 0, divisor };
      const plan = channel.compile(schedule, { ...call, signature: [1, 2, 3, 4] });
      expect(
        await new Promise((settle) => channel.run(plan, arrays, factor, 60_000, { settle })),
      ).toBeUndefined();
      plan.release();
      return arrays;
    }),
  );
  return results.flat();
}

async function expectSameBits(call, stepsOf, inputs, scalars) {
  const native = await execute('native', call, stepsOf, inputs, scalars);
  const portable = await execute('portable', call, stepsOf, inputs, scalars);
  const size = ELEMENT_SIZES[call.elementType];
  for (const [index, bytes] of native.entries()) {
    if (bytes.equals(portable[index])) continue;
    const at = Math.floor(bytes.findIndex((byte, place) => byte !== portable[index][place]) / size) * size;
    const hex = (from) =>
      Buffer.from(from.subarray(at, at + size))
        .reverse()
        .toString('hex');
    expect(hex(bytes), `of ${inputs.map(hex)} with ${JSON.stringify(scalars)}`).toBe(hex(portable[index]));
  }
  return native;
}

describe.each(ELEMENT_TYPES)('%s', (elementType) => {
  // More than two chunks of the portable executor, and no multiple of any vector's length.
  const count = Math.ceil(140_000 / ELEMENT_SIZES[elementType]) + 37;
  const inputs = [0, 1, 2].map((side) => elements(elementType, count, side));

  test.each(COMBINERS.filter((combiner) => hasMeaning(elementType, combiner)))('%s', async (combiner) => {
    const [, , local, , , received] = await expectSameBits(
      { elementType, combiner },
      (rank) =>
        rank === 0
          ? [
              { kind: 'send', peer: 1, source: array(0), count, after: [] },
              { kind: 'reduce', source: array(0), operand: array(1), target: array(2), count, after: [] },
            ]
          : [{ kind: 'recvReduce', peer: 0, source: array(1), target: array(2), count, after: [] }],
      inputs,
    );
    // The two ranks had the operands the other way round.
    expect(local.equals(received)).toBe(true);
    expect(local.equals(inputs[2])).toBe(false);
  });

  const inPlace = (kind) => () => [{ kind, source: array(0), target: array(0), count, after: [] }];

  test('multiply', async () => {
    const factors = isInteger(elementType)
      ? [0, -1, 3, 2 ** 31 + 7, -(2 ** 53 - 1)]
      : [0, -0, 0.1, -3, 1e-42, 1e300, Infinity, NaN];
    for (const factor of factors)
      await expectSameBits({ elementType }, inPlace('multiply'), [inputs[0]], { factor });
  });

  test('divide', async () => {
    for (const divisor of [1, 2, 3, 200, 70_001, 2 ** 24 + 1]) {
      await expectSameBits({ elementType }, inPlace('divide'), [inputs[0]], { divisor });
    }
  });
});
