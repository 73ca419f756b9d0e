import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { DistBackendError } from '@allranks/core';
import type { Endpoint } from '../wire/record.js';
import { Connection, hostOf } from './sockets.js';

const ID_BYTES = 8;
const ID_TIMEOUT_MS = 30_000;
/** Beyond one for each rank. The oldest gives way. */
const MOST_STRANGERS = 64;

/** Says whether it takes the connection of one who claims to be this rank. */
type Admit = (rank: number, connection: Connection) => boolean;

/** Takes a group's incoming connections, each of which begins with the dialler's rank. */
export class Listener {
  readonly #unnamed = new Set<Connection>();
  readonly #server: Server = createServer({ pauseOnConnect: true }, (socket) =>
    this.#greet(Connection.adopt(socket)),
  );

  constructor(
    private readonly size: number,
    private readonly admit: Admit,
  ) {}

  /** Listens on one address alone, and gives it with its port. */
  async listen(address: Endpoint): Promise<Endpoint> {
    const host = hostOf(address, address);
    try {
      const server = this.#server
        .listen({ host, port: 0, backlog: this.size + 512, exclusive: true })
        .unref();
      await once(server, 'listening');
      // A failed accept costs only that connection.
      server.on('error', () => {});
      return { ...address, port: (server.address() as AddressInfo).port };
    } catch (cause) {
      const message = `The backend 'gloo' cannot listen on ${host}: ${(cause as Error).message}`;
      throw new DistBackendError(message, { code: 'ERR_DIST_ADDRESS', cause });
    }
  }

  close(): void {
    this.#server.close();
    for (const { socket } of this.#unnamed) socket.destroy();
  }

  #greet(connection: Connection): void {
    const { socket } = connection;
    const timer = setTimeout(() => socket.destroy(), ID_TIMEOUT_MS).unref();
    const forget = () => {
      clearTimeout(timer);
      this.#unnamed.delete(connection);
    };
    void connection.closed.then(forget);
    if (this.#unnamed.add(connection).size > this.size + MOST_STRANGERS) {
      const [oldest] = this.#unnamed;
      this.#unnamed.delete(oldest);
      oldest.socket.destroy();
    }
    const id = Buffer.alloc(ID_BYTES);
    let filled = 0;
    connection.onBytes = (bytes) => {
      const piece = bytes.subarray(0, ID_BYTES - filled);
      id.set(piece, filled);
      filled += piece.length;
      if (filled < ID_BYTES) return;
      forget();
      if (this.admit(Number(id.readBigInt64LE()), connection))
        connection.onBytes(bytes.subarray(piece.length));
      else socket.destroy();
    };
  }
}
