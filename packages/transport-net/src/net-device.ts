import { isIP, type Server, type Socket } from 'node:net';
import { StreamDevice } from '@allranks/core';
import { directSocket, type ListenPlan } from '@allranks/core/sockets';
import { endpointOf } from './listen.js';

const refusal = (message: string) => Object.assign(new Error(message), { code: 'ECONNREFUSED' });

/** A dial to a free port of this host may be given that very port as its own. */
function refuseOwnEcho(socket: Socket): void {
  if (socket.localPort === socket.remotePort && socket.localAddress === socket.remoteAddress) {
    socket.destroy(refusal('connection refused'));
  }
}

/** A stream device on TCP sockets. */
export class NetDevice extends StreamDevice {
  readonly #servers: readonly Server[];
  /** A peer's link-local address means something only together with the interface that this device is on. */
  readonly #zone: string;

  constructor(plan: ListenPlan, servers: readonly Server[]) {
    super('net', plan.candidates(servers.map(endpointOf)));
    this.#servers = servers;
    this.#zone = /%.*/.exec(plan.hosts[0])?.[0] ?? '';
    for (const server of servers) server.on('connection', (socket) => this.accept(directSocket(socket)));
  }

  protected dial(location: string): Socket {
    const [, host = '', port] = /^\[?(.*?)\]?:(\d+)$/.exec(location) ?? [];
    if (!isIP(host) || Number(port) > 65535) throw refusal(`'${location}' is not an IP address and a port`);
    const zone = /^fe80:[^%]*$/.test(host) ? this.#zone : '';
    const socket = directSocket({ host: host + zone, port: Number(port) });
    return socket.once('connect', () => refuseOwnEcho(socket));
  }

  protected stopListening(): void {
    for (const server of this.#servers) server.close();
  }
}
