import { writeSync, writevSync } from 'node:fs';
import { connect, type OnReadOpts, Socket, type SocketConstructorOpts } from 'node:net';
import { DIRECT } from './direct-mark.js';

/** A TCP socket that lends the chunks of its `data` events: each is good only until its listeners return. */
export interface DirectSocket extends Socket {
  /**
   * Writes what the system takes at once, with no copy, and gives the number of bytes. That is 0 while earlier
   * writes wait, and always on some runtimes. The rest is for `write`.
   *
   * @throws The system's error if the connection is broken. What the peer sent before can still be read.
   */
  tryWrite(pieces: readonly Uint8Array[]): number;
}

/** Node's handle is not public. It is only for speed, and all works where it is missing or looks otherwise. */
type NodeSocket = Socket & { _handle?: { fd?: number; useUserBuffer?: unknown } | null };

/** One for all sockets: what is read is used before the next read. */
let input: Buffer | undefined;
const INPUT_BYTES = 256 * 1024;

/**
 * A server's sockets allocate a buffer for each read, and have no option against that. So where it can be done, the
 * handle moves into a socket that has.
 */
function adopt(accepted: NodeSocket, onread: OnReadOpts): Socket {
  const handle = accepted._handle;
  if (!handle?.useUserBuffer) return accepted;
  accepted._handle = null;
  accepted.destroy();
  return new Socket({ handle, onread } as SocketConstructorOpts);
}

function tryWrite(this: NodeSocket, pieces: readonly Uint8Array[]): number {
  const handle = this._handle;
  const descriptor = handle?.useUserBuffer ? (handle.fd ?? -1) : -1;
  if (descriptor < 0 || this.connecting || this.writableLength > 0) return 0;
  try {
    return pieces.length === 1
      ? writeSync(descriptor, pieces[0])
      : writevSync(descriptor, pieces as Uint8Array[]);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EPIPE' || code === 'ECONNRESET') throw error;
    return 0;
  }
}

/**
 * Gives a socket that allocates nothing for a read, and has Nagle's algorithm off. A `StreamDevice` also writes to it
 * with no copy. Listen for `data` and `error` at once.
 *
 * @param source - Where to dial, or a socket from a server with `pauseOnConnect`, which is of no further use.
 * @example
 * ```ts
 * import { createServer } from 'node:net';
 * import { directSocket } from '@allranks/core/sockets';
 *
 * createServer({ pauseOnConnect: true }, (accepted) => {
 *   directSocket(accepted).on('data', (lent) => console.log(lent.length)).on('error', console.error);
 * });
 * ```
 */
export function directSocket(source: Socket | { host: string; port: number }): DirectSocket {
  input ??= Buffer.allocUnsafeSlow(INPUT_BYTES);
  const callback = (length: number, buffer: Uint8Array) => {
    socket.emit('data', buffer.subarray(0, length));
    return true;
  };
  const onread = { buffer: input, callback };
  const socket = source instanceof Socket ? adopt(source, onread) : connect({ ...source, onread });
  return Object.assign(socket.setNoDelay().resume(), { tryWrite, [DIRECT]: true });
}
