import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { readOptions } from '../src/options.ts';

beforeEach(() => {
  vi.stubEnv('ALLRANKS_IB_DEVICE', undefined);
  vi.stubEnv('ALLRANKS_IB_GID_INDEX', undefined);
});
afterEach(() => vi.unstubAllEnvs());

test('the environment chooses the device and GID unless an option does', () => {
  vi.stubEnv('ALLRANKS_IB_DEVICE', 'mlx5_1:2\r');
  vi.stubEnv('ALLRANKS_IB_GID_INDEX', '3 ');
  expect(readOptions({})).toMatchObject({ device: 'mlx5_1', device_port: '2', gid_index: '3' });
  expect(readOptions({ device: 'rxe0', gidIndex: 0 })).toMatchObject({
    device: 'rxe0',
    device_port: '',
    gid_index: '0',
  });
});

test('the partition and the acknowledgement timeout go to the link', () => {
  expect(readOptions({})).toMatchObject({ pkey_index: '0' });
  expect(readOptions({ pkeyIndex: 2, ackTimeout: 31 })).toMatchObject({ pkey_index: '2', ack_timeout: '31' });
});

test.each([
  [{ device: '' }, TypeError],
  [{ device: 0 }, TypeError],
  [{ device: 'mlx5_0:0' }, TypeError],
  [{ device: 'mlx5_0:first' }, TypeError],
  [{ gidIndex: '3' }, TypeError],
  [{ gidIndex: 256 }, RangeError],
  [{ pkeyIndex: '0x8001' }, TypeError],
  [{ pkeyIndex: 65_536 }, RangeError],
  [{ ackTimeout: 0 }, RangeError],
  [{ ackTimeout: 32 }, RangeError],
  [{ serviceLevel: 16 }, RangeError],
  [{ trafficClass: -1 }, RangeError],
  [{ directThreshold: 1.5 }, RangeError],
  [{ registrationCacheBytes: Number.NaN }, RangeError],
  [{ memoryWindows: 'no' }, TypeError],
])('%o is refused by name', (options, type) => {
  expect(() => readOptions(options)).toThrow(type);
  expect(() => readOptions(options)).toThrow(`The option ${Object.keys(options)[0]} must be`);
});

test.each(['ALLRANKS_IB_DEVICE', 'ALLRANKS_IB_GID_INDEX'])('a bad %s is refused by name', (name) => {
  vi.stubEnv(name, 'two words');
  expect(() => readOptions({})).toThrow(`${name} must be`);
});
