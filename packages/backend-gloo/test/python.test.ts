import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { lacksTorch, python } from '../../../tests/harness/prerequisites.js';
import { pickle } from '../src/pickle/pickle.js';
import { unpickle } from '../src/pickle/unpickle.js';

const PRELUDE = 'import collections, datetime, json, os, pickle, sys; import numpy as np\n';
const ask = (source, input) =>
  JSON.parse(
    execFileSync(python, ['-c', PRELUDE + source], { input: JSON.stringify(input), encoding: 'utf8' }),
  );

const picklesOf = (expressions, protocol) =>
  ask(
    `class Evil:
    def __reduce__(self): return os.system, ("exit 1",)
class Point: pass
print(json.dumps([pickle.dumps(eval(each), ${protocol}).hex() for each in json.load(sys.stdin)]))`,
    expressions,
  ).map((hex) => Buffer.from(hex, 'hex'));

const tuple = (...items) => Object.freeze(items);
const array = (elements, dtype, ...shape) => Object.assign(elements, { dtype, shape });
/** Makes what a comparison would overlook visible. */
const facts = (value) =>
  ArrayBuffer.isView(value)
    ? [value.constructor.name, [...value], value.dtype, value.shape, value.buffer.byteLength]
    : [value, Object.isFrozen(value)];

/** Python's form, and ours. */
const BOTH_WAYS = [
  ['None', null],
  ['[True, False]', [true, false]],
  [
    '[0, 255, 256, 65536, -1, 2**31, -2**31 - 1, 2**53 - 1]',
    [0, 255, 256, 65536, -1, 2 ** 31, -(2 ** 31) - 1, 2 ** 53 - 1],
  ],
  ['[2**53, -2**63, 2**64 - 1, -7**3000]', [2n ** 53n, -(2n ** 63n), 2n ** 64n - 1n, -(7n ** 3000n)]],
  ['[0.1, -0.0, 1e300, float("inf"), float("nan")]', [0.1, -0, 1e300, Infinity, Number.NaN]],
  [
    '["", "\\ufeffé€😀", "a\\ud800b\\udfff", "x" * 300]',
    ['', '\ufeffé€😀', 'a\ud800b\udfff', 'x'.repeat(300)],
  ],
  ['b"\\0\\xff" * 200', Buffer.from('00ff'.repeat(200), 'hex')],
  [
    '((), (1,), (1, 2), (1, 2, 3), (1, 2, 3, [4]))',
    tuple(tuple(), tuple(1), tuple(1, 2), tuple(1, 2, 3), tuple(1, 2, 3, [4])),
  ],
  ['list(range(2500))', Array.from({ length: 2500 }, (_, at) => at)],
  ['{"a": {}, "__proto__": [1]}', JSON.parse('{"a": {}, "__proto__": [1]}')],
  [
    '{1: "a", "1": "b", (1, 2): None}',
    new Map([
      [1, 'a'],
      ['1', 'b'],
      [tuple(1, 2), null],
    ]),
  ],
  ['{frozenset([2])}', new Set([new Set([2])])],
  ['np.arange(6, dtype="f4").reshape(2, 3)', array(Float32Array.of(0, 1, 2, 3, 4, 5), 'float32', 2, 3)],
  ['np.array(-5)', array(BigInt64Array.of(-5n), 'int64')],
  ['np.zeros((0, 4))', array(new Float64Array(0), 'float64', 0, 4)],
  ['np.array([True, False])', array(Uint8Array.of(1, 0), 'bool', 2)],
  ['np.array([1, -2], "f2")', array(Uint16Array.of(0x3c00, 0xc000), 'float16', 2)],
  ['np.array([1 + 2j], "c8")', array(Float32Array.of(1, 2), 'complex64', 1)],
  ['np.array([1 + 2j])', array(Float64Array.of(1, 2), 'complex128', 1)],
  ...[Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array].map((Type) => {
    const dtype = Type.name.replace('Array', '').toLowerCase();
    return [`np.array([1, 100], "${dtype}")`, array(Type.of(1, 100), dtype, 2)];
  }),
  ['np.array([2**64 - 1], "u8")', array(BigUint64Array.of(2n ** 64n - 1n), 'uint64', 1)],
];

const FROM_PYTHON = [
  ['bytearray(b"ab")', Buffer.from('ab')],
  ['bytearray()', Buffer.alloc(0)],
  ['frozenset([1])', new Set([1])],
  [
    '[np.float32(0.5), np.float16(-1.5), np.int64(3), np.uint64(2**60), np.bool_(1)]',
    [0.5, -1.5, 3, 2n ** 60n, true],
  ],
  ['np.arange(6, dtype="i2").reshape(2, 3).T', array(Int16Array.of(0, 3, 1, 4, 2, 5), 'int16', 3, 2)],
  ['np.arange(6, dtype=">f8")[::2]', array(Float64Array.of(0, 2, 4), 'float64', 3)],
  [
    'np.arange(12, dtype="u1").reshape(2, 3, 2).transpose(1, 2, 0)',
    array(Uint8Array.of(0, 6, 1, 7, 2, 8, 3, 9, 4, 10, 5, 11), 'uint8', 3, 2, 2),
  ],
];

const REFUSED = [
  ['Evil()', 'posix.system'],
  ['[Point()]', '__main__.Point'],
  ['collections.OrderedDict(a=1)', 'collections.OrderedDict'],
  ['datetime.timedelta(1)', 'datetime.timedelta'],
  ['1j', 'a Python complex'],
  ['range(3)', 'a Python range'],
  ['np.array([None])', 'numpy.ndarray of the dtype object'],
  ['np.array(["a"])', 'numpy.ndarray of the dtype str'],
  ['np.zeros(1, [("x", "f4")])', 'numpy.ndarray of the dtype void'],
  ['np.ma.array([1])', 'numpy.ma'],
  ['np.dtype("f4")', 'numpy.dtype'],
  ['np.complex64(1)', 'numpy.complex64'],
];

describe.skipIf(lacksTorch())('with Python and numpy', () => {
  test.each([4, 5])('pickles of protocol %i are read', (protocol) => {
    const cases = [...BOTH_WAYS, ...FROM_PYTHON];
    const pickles = picklesOf(
      [...cases, ...REFUSED].map(([source]) => source),
      protocol,
    );
    for (const [at, [source, value]] of cases.entries()) {
      const own = Buffer.isBuffer(value) ? Buffer.from(new Uint8Array(value).buffer) : value;
      expect(facts(unpickle(pickles[at])), source).toEqual(facts(own));
    }
    for (const [at, [source, name]] of REFUSED.entries()) {
      expect(() => unpickle(pickles[cases.length + at]), source).toThrow(name);
    }
  });

  test('Python reads ours, and may write to the arrays', () => {
    const cases = [
      ...BOTH_WAYS,
      ['[None, None, 1]', [undefined, null, 1n]],
      ['np.array([2, 3], "f4")', Float32Array.of(1, 2, 3).subarray(1)],
      ['np.array([9], "u1")', Uint8ClampedArray.of(9)],
      ['b"\\0"', new ArrayBuffer(1)],
      ['{(1, (2,)): 0}', new Map([[[1, [2]], 0]])],
    ];
    const different = ask(
      `def show(value):
    if isinstance(value, np.ndarray): return value.dtype, value.shape, value.tobytes(), value.flags.writeable, value.flags.aligned
    return repr(value)
print(json.dumps([source for source, text in json.load(sys.stdin) if show(eval(source)) != show(pickle.loads(bytes.fromhex(text)))]))`,
      cases.map(([source, value]) => [source, Buffer.from(pickle('', value)).toString('hex')]),
    );
    expect(different).toEqual([]);
  });

  test('shared values and cycles stay so, both ways', () => {
    const list = [];
    const sent = { list, again: list, pair: tuple(list) };
    list.push(sent, sent.pair);
    const [echo] = picklesOf(
      [`pickle.loads(bytes.fromhex("${Buffer.from(pickle('', sent.pair)).toString('hex')}"))[0][0]`],
      4,
    );
    const value = unpickle(echo);
    expect(value.again).toBe(value.list);
    expect(value.list[0]).toBe(value);
    expect(value.pair[0]).toBe(value.list);
  });
});
