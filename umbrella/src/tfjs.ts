/**
 * Everything of `@allranks/tfjs`. It is apart from the main entry point, which never loads TensorFlow.js.
 *
 * @packageDocumentation
 */
export * from '@allranks/tfjs';
