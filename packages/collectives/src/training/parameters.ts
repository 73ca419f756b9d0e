import { DistMismatchError, ELEMENT_TYPES } from '@allranks/core';
import { checkInteger, show, wrongType } from '../call/arguments.js';
import { typeOf } from '../call/arrays.js';
import { partiesOf } from './outcomes.js';

/** The values of a parameter, or of its gradient. */
export type FloatArray = Float32Array | Float64Array;

/** A parameter's values, alone or with a shape. A shape lets ranks tell 2 x 3 from 3 x 2. */
export type ModelParameter =
  | FloatArray
  | {
      /** The values. */
      readonly data: FloatArray;
      /** The length of each dimension. */
      readonly shape: readonly number[];
    };

/** The class of a parameter's gradient, which is that of its values. */
export type GradientOf<Parameter> = Parameter extends Float32Array | Record<'data', Float32Array>
  ? Float32Array
  : Parameter extends Float64Array | Record<'data', Float64Array>
    ? Float64Array
    : FloatArray;

/** A parameter that has been checked. */
export interface Declared {
  readonly name: string;
  readonly data: FloatArray;
  readonly type: 'float32' | 'float64';
  readonly shape: readonly number[];
}

export function declare(where: string, name: string, parameter: ModelParameter): Declared {
  const label = `the parameter ${show(name)}`;
  const shaped = typeof parameter === 'object' && parameter !== null && 'shape' in parameter;
  const data = shaped && !ArrayBuffer.isView(parameter) ? parameter.data : (parameter as FloatArray);
  const type = ELEMENT_TYPES[typeOf(where, label, data)];
  if (type !== 'float32' && type !== 'float64') {
    throw wrongType(where, label, 'a Float32Array or a Float64Array', data);
  }
  const shape = shaped ? parameter.shape : [data.length];
  if (!Array.isArray(shape)) throw wrongType(where, `the shape of ${label}`, 'a list of lengths', shape);
  let count = 1;
  for (const length of shape) {
    count *= checkInteger(where, `each dimension of ${label}`, length, 0, Number.MAX_SAFE_INTEGER);
  }
  if (count === data.length) return { name, data, type, shape: [...shape] };
  throw new RangeError(`${where}: ${label} has the shape ${show(shape)}, but ${data.length} elements`);
}

/** Checks a model's parameters, and gives them in their order. */
export function declareAll(where: string, parameters: Readonly<Record<string, ModelParameter>>): Declared[] {
  const isRecord = Object.prototype.toString.call(parameters) === '[object Object]';
  const entries = isRecord ? Object.entries(parameters) : [];
  if (entries.length === 0) {
    throw wrongType(where, 'parameters', 'an object with at least one array, by name', parameters);
  }
  return entries.map(([name, parameter]) => declare(where, name, parameter));
}

/** Such as `'w' as float32[784, 128]`. Ranks compare these lines. */
export function describeParameter({ name, type, shape }: Declared): string {
  return `'${name}' as ${type}[${shape.join(', ')}]`;
}

/**
 * Throws, the same on every rank, unless all ranks' descriptions are equal. Those that differ from the most
 * common one are at fault.
 */
export function checkAgreement(subject: string, descriptions: string[][], ranks: readonly number[]): void {
  const [majority, ...others] = partiesOf(descriptions.map((lines) => JSON.stringify(lines)));
  if (others.length === 0) return;
  const usual = descriptions[majority[0]];
  const differences = others.map((party) => {
    const lines = descriptions[party[0]];
    let at = 0;
    while (lines[at] === usual[at]) at++;
    const [theirs, expected] = [lines, usual].map((each) => each[at] ?? 'no further parameter');
    return `rank ${ranks[party[0]]} has ${theirs} where rank ${ranks[majority[0]]} has ${expected}`;
  });
  throw new DistMismatchError(
    `${subject} failed: ${differences.join('; ')}. ` +
      'Give every rank the same options, and the same parameters in the same order.',
    { ranks: others.flat().map((rank) => ranks[rank]) },
  );
}
