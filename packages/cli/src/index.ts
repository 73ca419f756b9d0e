/**
 * Starts the processes of a job from code. The package also installs the `allranks` command.
 *
 * @packageDocumentation
 */
export { type SpawnOptions, spawn } from './spawn/spawn.js';
