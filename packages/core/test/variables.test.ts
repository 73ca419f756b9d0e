import { afterEach, expect, test, vi } from 'vitest';
import { readSecret, readSwitch, readVariable } from '../src/variables.js';

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['a b\r', 'a b', 'a b'],
  [' 00 \t\r\n', '00', '00'],
  ['\r', undefined, undefined],
  ['0\r', '0', false],
  ['Off ', 'Off', false],
  ['TRUE', 'TRUE', true],
])('the value %j is the text %j and the switch %j', (value, text, state) => {
  vi.stubEnv('EXAMPLE', value);
  expect([readVariable('EXAMPLE'), readSwitch('EXAMPLE')]).toEqual([text, state]);
});

test.each([
  ['open sesame \r\n', 'open sesame'],
  ['0', '0'],
  ['  \r', '  '],
  ['\r', ''],
])('the secret %j is %j, as a variable, as an option and when passed on', (value, secret) => {
  vi.stubEnv('ALLRANKS_SECRET', value);
  expect([readSecret(), readSecret(value), readSecret(secret), readSecret('')]).toEqual([
    secret,
    secret,
    secret,
    '',
  ]);
});
