// Prints the instruction set, and a digest of what each kernel makes of awkward inputs.
import { createHash } from 'node:crypto';
import { COMBINERS, createDevice, ELEMENT_SIZES, ELEMENT_TYPES } from '@allranks/core';
import { instructionSet } from '@allranks/engine';
import { elements, hasMeaning, isInteger } from './inputs.js';

const device = await createDevice('uv');
const channel = device.createContext(0, 1).executor.openChannel(1, [0]);
const [source, operand, target] = [0, 1, 2].map((array) => ({ array, offset: 0 }));
console.log(instructionSet());

for (const elementType of ELEMENT_TYPES) {
  // No multiple of any vector's length.
  const count = Math.ceil(40_000 / ELEMENT_SIZES[elementType]) + 37;
  const inputs = [0, 1, 2].map((side) => elements(elementType, count, side));
  const print = async (label, step, { combiner, factor = 1, divisor = 1 }) => {
    const arrays = inputs.map((input) => Buffer.concat([Buffer.of(0), input]).subarray(1));
    const schedule = { steps: [{ ...step, count, after: [] }], passes: 1, stride: 0, scratch: 0, divisor };
    const plan = channel.compile(schedule, { elementType, combiner, signature: [1, 2, 3, 4] });
    const failure = await new Promise((settle) => channel.run(plan, arrays, factor, 60_000, { settle }));
    if (failure) throw new Error(JSON.stringify(failure));
    console.log(elementType, label, createHash('sha256').update(arrays[2]).digest('hex'));
  };
  for (const combiner of COMBINERS.filter((each) => hasMeaning(elementType, each))) {
    await print(combiner, { kind: 'reduce', source, operand, target }, { combiner });
  }
  for (const factor of isInteger(elementType) ? [-1, 2 ** 31 + 7] : [0, 0.1, 1e-42, 1e300, NaN]) {
    await print(`times ${factor}`, { kind: 'multiply', source: target, target }, { factor });
  }
  for (const divisor of [3, 70_001]) {
    await print(`over ${divisor}`, { kind: 'divide', source: target, target }, { divisor });
  }
}
await device.close();
