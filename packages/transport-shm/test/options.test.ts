import { afterEach, expect, test, vi } from 'vitest';
import { linkOptions } from '../src/options.js';

afterEach(() => vi.unstubAllEnvs());

test.each([
  [{ memoryBudget: -1 }, RangeError, /memoryBudget.*-1/],
  [{ memoryBudget: 0.5 }, RangeError, /memoryBudget.*0\.5/],
  [{ memoryBudget: '8M' }, TypeError, /memoryBudget.*'8M'/],
  [{ singleCopy: 'yes' }, TypeError, /singleCopy.*'yes'/],
  [{ budget: 1 }, TypeError, /no option 'budget'.*memoryBudget/],
])('%o is refused by name', (options, kind, message) => {
  expect(() => linkOptions(options)).toThrow(kind);
  expect(() => linkOptions(options)).toThrow(message);
});

test('single copy is off unless the environment asks for it, and the option overrides both', () => {
  const isOn = (options) => linkOptions(options).singleCopyThreshold !== '0';
  vi.stubEnv('ALLRANKS_SHM_SINGLE_COPY', '');
  expect([isOn({}), isOn({ singleCopy: true })]).toEqual([false, true]);
  vi.stubEnv('ALLRANKS_SHM_SINGLE_COPY', '1');
  expect([isOn({}), isOn({ singleCopy: false })]).toEqual([true, false]);
  vi.stubEnv('ALLRANKS_SHM_SINGLE_COPY', 'True\r');
  expect(isOn({})).toBe(true);
  vi.stubEnv('ALLRANKS_SHM_SINGLE_COPY', 'always');
  expect(() => isOn({})).toThrow(/ALLRANKS_SHM_SINGLE_COPY must be 0 or 1/);
});
