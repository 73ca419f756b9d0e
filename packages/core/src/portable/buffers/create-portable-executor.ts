import type { Executor } from '../../executor.js';
import type { Context } from '../../transport.js';
import { PortableExecutor } from '../executor/executor.js';
import { UnboundBufferLink } from './unbound-buffer-link.js';

const executors = new WeakMap<Context, Executor>();

/**
 * An executor in TypeScript for any context, with the same results as the native one, bit for bit. It has
 * no `block`, and makes progress only while the event loop turns. Each context has one, and all ranks must
 * use it.
 *
 * On a {@link StreamDevice} it is the context's own. On any other it runs over unbound buffers, connects to
 * all members of its channels, and leaves heartbeats to the context.
 *
 * @example
 * ```ts
 * const context = (await createDevice('tcp')).createContext(0, 1);
 * const executor = context.executor ?? createPortableExecutor(context);
 * const channel = executor.openChannel(1, [0]);
 * ```
 */
export function createPortableExecutor(context: Context): Executor {
  if (typeof context?.createUnboundBuffer !== 'function') {
    throw new TypeError('createPortableExecutor needs a Context');
  }
  if (context.executor instanceof PortableExecutor) return context.executor;
  let executor = executors.get(context);
  if (!executor) {
    executor = new PortableExecutor(new UnboundBufferLink(context).router);
    executors.set(context, executor);
  }
  return executor;
}
