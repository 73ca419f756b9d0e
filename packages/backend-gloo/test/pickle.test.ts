import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pickle } from '../src/pickle/pickle.js';
import { unpickle } from '../src/pickle/unpickle.js';

const framed = (...parts) =>
  Buffer.concat([Buffer.of(0x80, 4), ...parts.map((each) => Buffer.from(each, 'latin1')), Buffer.from('.')]);
const nested = (depth) => Array.from({ length: depth - 1 }).reduce((inner) => [inner], []);

test('any data comes back as it was', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      fc.constantFrom(null, true, false),
      fc.double(),
      fc.maxSafeInteger(),
      fc.bigInt().filter((each) => !Number.isSafeInteger(Number(each))),
      fc.string({ unit: fc.nat(0xffff).map((unit) => String.fromCharCode(unit)) }),
      fc.int16Array(),
      fc.float64Array(),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(fc.string(), tie('value'), { maxKeys: 4, noNullPrototype: true }),
    ),
  }));
  fc.assert(
    fc.property(value, (each) => void expect(unpickle(pickle('', each))).toEqual(each)),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  [() => {}, 'nothing like a function'],
  [[new (class Model {})()], 'nothing like a Model'],
  [new Map([[{}, 1]]), 'member of the class Object'],
  [new Set([[new Int8Array(1)]]), 'member of the class Int8Array'],
  [Object.assign(new Float32Array(6), { shape: [4] }), 'cannot be float32 of the shape [ 4 ]'],
  [Object.assign(new Float32Array(0), { shape: [0, 2 ** 40, 2 ** 40] }), 'cannot be float32 of the shape'],
  [Object.assign(new Float32Array(3), { dtype: 'complex64' }), 'cannot be complex64'],
  [Object.assign(new Float32Array(1), { dtype: 'int32' }), "cannot have the dtype 'int32'"],
  [nested(201), 'nested over 200 deep'],
])('what Python could not load is refused: case %#', (value, message) => {
  expect(() => pickle('sendObject', value)).toThrow(message);
});

test('depth has a limit, which no stack is needed for', () => {
  expect(unpickle(pickle('', nested(200)))).toEqual(nested(200));
  expect(() => unpickle(framed(']'.repeat(500_000), 'a'.repeat(499_999)))).toThrow('nested over 200 deep');
});

test('a small pickle cannot ask for much memory', () => {
  expect(() => unpickle(framed('](', '\x8f'.repeat(2 ** 20), 'e'))).toThrow('too many values');
  expect(() => unpickle(framed('\x8e\0\0\0\0\0\x01\0\0'))).toThrow('cut short');
  const bytearray = '\x8c\x08builtins\x8c\x09bytearray\x93\x94';
  const megabytes = `B\0\0\0\x04${'x'.repeat(2 ** 26)}\x85\x94`;
  expect(() => unpickle(framed('](', bytearray, megabytes, 'R', 'h\0h\x01R'.repeat(16), 'e'))).toThrow(
    'its arrays have over',
  );
});

test('what is shared is written once', () => {
  const doubled = Array.from({ length: 100 }).reduce((inner) => [inner, inner], []);
  const [first, second] = unpickle(pickle('', doubled));
  expect(first).toBe(second);
});

test('keys that V8 cannot tell apart cost no quadratic time', () => {
  const long = (value) =>
    `\x8a\x0c${Buffer.from(value.toString(16).padStart(24, '0'), 'hex').reverse().toString('latin1')}`;
  const keys = (shift) => Array.from({ length: 20_000 }, (_, at) => long(BigInt(at + 1) << shift)).join('');
  expect(unpickle(framed('\x8f(', keys(40n), '\x90')).size).toBe(20_000);
  expect(() => unpickle(framed('\x8f(', keys(64n), '\x90'))).toThrow('too many values');
  const text = `X\0\0\x10\0${'x'.repeat(2 ** 20)}\x94`;
  expect(() => unpickle(framed('\x8f(', text, 'h\0'.repeat(10_000), '\x90'))).toThrow('too many values');
});
