// The TypeScript stack. Imports go one way: stream, buffers -> executor -> protocol, kernels; stream -> context.
export { checkContextArguments } from './arguments.js';
export { createPortableExecutor } from './buffers/create-portable-executor.js';
export { BaseContext } from './context/base-context.js';
export { combineElements } from './kernels/combine.js';
export { StreamDevice } from './stream/stream-device.js';
