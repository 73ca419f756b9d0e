import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { DATA, encodeHeader as header, SEND_READY } from '../src/wire/frame.js';
import { Pair } from '../src/wire/pair.js';
import { compareEndpoints, formatIp, parseIp } from '../src/wire/record.js';

const newPair = () => new Pair(0, 1, { offered() {}, lost() {} });

test.each([
  [header(DATA, 0, 2 ** 50), 'not asked for'],
  [header(0, 0, 0), 'unknown opcode'],
  [header(SEND_READY, 2 ** 63, 0), 'unknown slot'],
  [header(SEND_READY, 0, 0).with(0, 49), 'do not add up'],
])('a frame that breaks the protocol ends its pair: case %#', (bytes, detail) => {
  const pair = newPair();
  pair.read(bytes);
  expect(pair.loss).toEqual({ kind: 'protocol', ranks: [1], detail: expect.stringContaining(detail) });
});

test('notices that are never answered cannot fill the memory', () => {
  const pair = newPair();
  const notice = header(SEND_READY, 0, 0);
  for (let count = 0; count < 2 ** 20; count++) pair.read(notice);
  expect(pair.loss).toBeUndefined();
  pair.read(notice);
  expect(pair.loss.detail).toContain('transfers waiting');
});

test.each([
  ['10.1.2.3', '0a010203'],
  ['::1', '00000000000000000000000000000001'],
  ['fe80::', 'fe800000000000000000000000000000'],
  ['1:2:3:4:5:6:7:8', '00010002000300040005000600070008'],
])('the address %s has the bytes %s', (text, hex) => {
  expect(parseIp(text).toString('hex')).toBe(hex);
  expect(formatIp(Buffer.from(hex, 'hex'))).toBe(text);
});

test('the greater address dials, and ports are compared with their bytes swapped', () => {
  const at = (ip, port) => ({ ip: parseIp(ip), port, scope: 0 });
  expect(compareEndpoints(at('10.0.1.0', 1), at('10.0.0.9', 2))).toBeGreaterThan(0);
  expect(compareEndpoints(at('10.0.0.1', 0x0102), at('10.0.0.1', 0x0201))).toBeGreaterThan(0);
});

test('the fuzzer finds nothing in the readers of frames, records and pickles', () => {
  const fuzzer = fileURLToPath(new URL('../../../tools/fuzz/run.mjs', import.meta.url));
  const report = execFileSync(process.execPath, [fuzzer, 'backend-gloo', '--seconds', '2', '--seed', '1'], {
    encoding: 'utf8',
  });
  expect(report).toMatch(/frames: .*\nrecords: .*\npickles: .*\nNo findings/);
});
