// The TypeScript stack. Imports go one way: stream, memory, buffers -> executor -> protocol, kernels;
// stream, memory -> context.
export { checkContextArguments } from './arguments.js';
export { createPortableExecutor } from './buffers/create-portable-executor.js';
export { BaseContext } from './context/base-context.js';
export { combineElements } from './kernels/combine.js';
export { connectInMemory } from './memory/connect-in-memory.js';
export { StreamDevice } from './stream/stream-device.js';
export type { Clock } from './timer.js';
