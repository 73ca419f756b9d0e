import type { Device } from '@allranks/core';

/** What {@link checkTransport} and {@link listCases} take. */
export interface CheckOptions {
  /** Makes a new device. A case makes up to four, which must reach each other, and closes them. */
  createDevice(): Device | Promise<Device>;
  /**
   * The URL of a module whose default export does what `createDevice` does. The cases in which a process
   * is killed or exits load it in a child process. Without it they are left out.
   */
  deviceModule?: string | URL;
  /** Multiplies the sizes of large messages (8 MiB) and the numbers of messages. Defaults to 1. */
  sizeScale?: number;
  /** Multiplies every pause and time limit, for a slow machine. Defaults to 1: a case has 30 s. */
  timeScale?: number;
  /** The milliseconds that a case has, and its closing again, in place of 30 s times `timeScale`. */
  timeLimit?: number;
  /** Keeps only the cases whose names match. */
  only?: RegExp;
}

export type Settings = CheckOptions & Required<Pick<CheckOptions, 'sizeScale' | 'timeScale' | 'timeLimit'>>;

export function settle(options: CheckOptions): Settings {
  if (typeof options?.createDevice !== 'function') {
    throw new TypeError('The option createDevice must be a function that makes a device');
  }
  if (options.only !== undefined && !(options.only instanceof RegExp)) {
    throw new TypeError('The option only must be a regular expression');
  }
  if (options.deviceModule !== undefined && !URL.canParse(String(options.deviceModule))) {
    throw new TypeError(`The option deviceModule must be a URL, but got ${options.deviceModule}`);
  }
  const { sizeScale = 1, timeScale = 1, timeLimit = 30_000 * timeScale } = options;
  for (const [name, value] of Object.entries({ sizeScale, timeScale, timeLimit })) {
    if (typeof value !== 'number' || !(value > 0 && value < 2 ** 30)) {
      throw new RangeError(`The option ${name} must be a number above 0 and below 2^30, but got ${value}`);
    }
  }
  return { ...options, createDevice: () => options.createDevice(), sizeScale, timeScale, timeLimit };
}
