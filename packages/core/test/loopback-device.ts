import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { StreamDevice } from '@allranks/core';
import { onTestFinished } from 'vitest';

/** A stream device on loopback TCP that records what its streams read. */
class LoopbackDevice extends StreamDevice {
  sockets = [];
  heard = [];

  constructor(server) {
    super('loopback', String(server.address().port));
    this.server = server;
    this.port = server.address().port;
    server.on('connection', (socket) => this.accept(this.watch(socket)));
  }

  watch(socket) {
    this.sockets.push(socket);
    return socket.setNoDelay().on('data', (chunk) => this.heard.length < 20 && this.heard.push(chunk));
  }

  dial(location) {
    return this.watch(connect(Number(location), '127.0.0.1'));
  }

  stopListening() {
    this.server.close();
  }
}

/** The device is closed when the test ends. */
export async function loopbackDevice() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const device = new LoopbackDevice(server);
  onTestFinished(() => device.close());
  return device;
}

export function join(contexts, options) {
  const pairs = contexts.flatMap((from) => contexts.filter((to) => to !== from).map((to) => [from, to]));
  return Promise.all(
    pairs.map(([from, to]) => from.createPair(to.rank).connect(to.address().bytes(), options)),
  );
}

export async function mesh(size, options = {}) {
  const devices = await Promise.all(Array.from({ length: size }, loopbackDevice));
  const contexts = devices.map((device, rank) => device.createContext(rank, size, options));
  await join(contexts, { lazy: options.lazy });
  return { devices, contexts };
}

export async function exchange(from, to, data = Uint8Array.of(1, 2, 3), slot = 0) {
  const received = new Uint8Array(data.length);
  const [source, target] = [from.createUnboundBuffer(data), to.createUnboundBuffer(received)];
  source.send(to.rank, slot);
  target.recv(from.rank, slot);
  await Promise.all([source.waitSend(), target.waitRecv()]);
  return [...received];
}
