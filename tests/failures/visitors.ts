// Raw connections to and from a test's own ranks on this host.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** The TCP ports on which processes listen, by process id. */
export function listeningPorts(): Map<number, number[]> {
  const ports = new Map();
  const table = execFileSync('ss', ['-Hltnp'], { encoding: 'utf8' });
  for (const [, port, pid] of table.matchAll(/^\S+\s+\d+\s+\d+\s+\S+:(\d+)\s.*pid=(\d+)/gm)) {
    ports.set(Number(pid), [...(ports.get(Number(pid)) ?? []), Number(port)]);
  }
  return ports;
}

/** Reads a socket in exact lengths. It ends with the test. */
function reading(socket: Socket) {
  onTestFinished(() => void socket.destroy());
  let input = Buffer.alloc(0);
  let onChange = () => {};
  const closed = new Promise<void>((resolve) => socket.on('error', () => {}).on('close', () => resolve()));
  closed.then(() => onChange());
  socket.on('data', (chunk) => {
    input = Buffer.concat([input, chunk]);
    onChange();
  });

  /** The next bytes, or fewer if the connection ends. */
  async function read(length: number) {
    while (input.length < length && !socket.closed) {
      await new Promise<void>((resolve) => {
        onChange = resolve;
      });
    }
    const bytes = input.subarray(0, length);
    input = input.subarray(length);
    return bytes;
  }
  return { socket, closed, read };
}

/** Connects to a loopback port or a socket's path, and sends the bytes. */
export async function visit(place: number | string, bytes: Uint8Array | string = '') {
  const visitor = reading(typeof place === 'number' ? connect(place, '127.0.0.1') : connect(place));
  await once(visitor.socket, 'connect');
  visitor.socket.write(bytes);
  return visitor;
}

/** Listens on a loopback port. `guest` is the first connection to it. */
export async function awaitGuest() {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return {
    port: server.address().port,
    guest: once(server, 'connection').then(([socket]) => reading(socket)),
  };
}
