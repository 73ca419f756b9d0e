import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { DistBackendError } from '@allranks/core';
import type { ListenPlan } from '@allranks/core/sockets';

/** A port that the system chose for one address may be taken on the next. */
const ATTEMPTS_AT_ANY_PORT = 16;
/** The system lowers it to its own limit. */
const BACKLOG = 65_535;

/** An address of an interface may not be usable yet, while its others are. */
const ABSENT = ['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'EPROTONOSUPPORT'];

const codeOf = (error: unknown): string => Object(error).code;
const endpoint = (host: string, port: number) => `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** What a server listens on, such as `192.0.2.1:80` or `[::]:80`. */
export function endpointOf(server: Server): string {
  const { address, port } = server.address() as AddressInfo;
  return endpoint(address, port);
}

async function bind(host: string, port: number): Promise<Server> {
  if (host === '*') {
    return bind('::', port).catch((error) =>
      ABSENT.includes(codeOf(error)) ? bind('0.0.0.0', port) : Promise.reject(error),
    );
  }
  // Without `exclusive`, the workers of a cluster would share one listener.
  const server = createServer({ pauseOnConnect: true }).listen({
    host,
    port,
    backlog: BACKLOG,
    exclusive: true,
  });
  await once(server, 'listening');
  // A failed accept costs one connection, which its peer dials again.
  return server.on('error', () => {}).unref();
}

function cannotListen(host: string, port: number, cause: unknown): DistBackendError {
  const exhausted = ['EMFILE', 'ENFILE'].includes(codeOf(cause));
  return new DistBackendError(
    `Cannot make a device: cannot listen on ${endpoint(host, port)}: ${(cause as Error).message}` +
      (exhausted ? '. This process is out of descriptors: raise `ulimit -n`' : ''),
    { code: exhausted ? 'ERR_DIST_RESOURCES' : 'ERR_DIST_BACKEND', cause },
  );
}

/** Gives nothing if the port is taken on one of the hosts. */
async function bindAll(hosts: readonly string[], wanted: number): Promise<Server[] | undefined> {
  const servers: Server[] = [];
  let complaint: Error | undefined;
  for (const host of hosts) {
    const port = servers.length > 0 ? (servers[0].address() as AddressInfo).port : wanted;
    try {
      servers.push(await bind(host, port));
    } catch (error) {
      complaint = cannotListen(host, port, error);
      if (ABSENT.includes(codeOf(error))) continue;
      for (const server of servers) server.close();
      // Windows denies the ports that it has reserved, and those that another socket holds for itself.
      if (codeOf(error) === 'EADDRINUSE' || (codeOf(error) === 'EACCES' && process.platform === 'win32'))
        return undefined;
      throw complaint;
    }
  }
  if (servers.length === 0) throw complaint;
  return servers;
}

/** Listens on all of a plan's hosts, on one port of its range. */
export async function listen({ hosts, ports: [first, last] }: ListenPlan): Promise<Server[]> {
  const count = last - first + 1;
  // Ranks start together: from a random place in the range they seldom try the same ports.
  const start = Math.floor(Math.random() * count);
  for (let attempt = 0; attempt < (last === 0 ? ATTEMPTS_AT_ANY_PORT : count); attempt++) {
    const servers = await bindAll(hosts, first + ((start + attempt) % count));
    if (servers) return servers;
  }
  const where = hosts[0] === '*' ? 'this host' : hosts[0];
  const taken = count === 1 ? `port ${first} is` : `ports ${first} to ${last} are`;
  const advice = 'Each rank on a host needs a port of its own: give `port` a wider range';
  throw new DistBackendError(
    `Cannot make a device: ${last === 0 ? `no port is free on ${where}` : `${taken} in use on ${where}. ${advice}`}`,
  );
}
