// The backend `streams`: a transport in TypeScript's manner, over TCP. It listens at STREAMS_ADDRESS.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { registerTransport, StreamDevice } from '@allranks/core';

class TcpStreamDevice extends StreamDevice {
  #server;

  constructor(server) {
    const { address, port } = server.address();
    super('streams', `${address}:${port}`);
    this.#server = server.unref().on('connection', (socket) => this.accept(socket.setNoDelay()));
  }

  dial(location) {
    const [host, port] = location.split(':');
    return connect(Number(port), host).setNoDelay();
  }

  stopListening() {
    this.#server.close();
  }
}

registerTransport({
  name: 'streams',
  isAvailable: () => true,
  async createDevice() {
    const server = createServer().listen(0, process.env.STREAMS_ADDRESS);
    await once(server, 'listening');
    return new TcpStreamDevice(server);
  },
});
