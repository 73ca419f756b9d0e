/**
 * The test suite that every allranks transport must pass. It needs no test framework.
 *
 * @example
 * ```ts
 * import { checkTransport } from '@allranks/conformance';
 * import { createDevice } from '@allranks/core';
 *
 * const report = await checkTransport({ createDevice: () => createDevice('tcp') });
 * console.log(`${report.passed.length} cases passed`);
 * ```
 *
 * @packageDocumentation
 */

export type { CheckOptions } from './options.js';
export * from './runner/check-transport.js';
