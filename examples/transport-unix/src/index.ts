/**
 * An allranks transport over Unix domain sockets, in plain TypeScript. Installing it adds the backend `unix`.
 *
 * @packageDocumentation
 */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import {
  type Device,
  type DeviceOptions,
  DistBackendError,
  registerTransport,
  StreamDevice,
  type Transport,
} from '@allranks/core';

/** The options of the `unix` backend: `init({ backend: 'unix', transports: { unix: options } })`. */
export interface UnixOptions extends DeviceOptions {
  /** The folder for the socket, which all ranks must see. Defaults to the system's temporary folder. */
  directory?: string;
}

/** The longest socket path that every Unix takes. Some would cut a longer one short without a word. */
const LONGEST_PATH = 103;

// A socket's file outlives a process that exits without closing it.
const paths = new Set<string>();
process.on('exit', () => {
  for (const path of paths) rmSync(path, { force: true });
});

class UnixDevice extends StreamDevice {
  readonly #server: Server;
  readonly #path: string;

  constructor(server: Server, path: string) {
    super('unix', path);
    this.#server = server;
    this.#path = path;
    paths.add(path);
    server.on('connection', (socket) => this.accept(socket));
    // A failed accept costs one connection, which its peer dials again.
    server.on('error', () => {});
    server.unref();
  }

  protected dial(path: string) {
    return connect(path);
  }

  protected stopListening(): void {
    this.#server.close();
    paths.delete(this.#path);
  }
}

async function createUnixDevice({ directory = tmpdir() }: UnixOptions): Promise<Device> {
  if (typeof directory !== 'string') throw new TypeError('The option directory must be a string');
  const path = resolve(directory, `allranks-${randomBytes(8).toString('hex')}.sock`);
  if (Buffer.byteLength(path) > LONGEST_PATH) {
    throw new RangeError(`The socket path ${path} is over ${LONGEST_PATH} bytes: choose a shorter directory`);
  }
  const server = createServer().listen({ path, backlog: 1024 });
  try {
    await once(server, 'listening');
  } catch (cause) {
    const advice =
      (cause as NodeJS.ErrnoException).code === 'EMFILE'
        ? 'Raise `ulimit -n`.'
        : 'Set the option directory to a folder that exists and is writable.';
    throw new DistBackendError(`Cannot listen at ${path}: ${(cause as Error).message}. ${advice}`, { cause });
  }
  return new UnixDevice(server, path);
}

/** The transport, which importing this module registers. */
export const unixTransport: Transport = {
  name: 'unix',
  isAvailable: () => process.platform !== 'win32' || 'It needs Unix domain sockets. Use uv on Windows.',
  createDevice: createUnixDevice,
};

registerTransport(unixTransport);
