import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, hostname, networkInterfaces, release, totalmem } from 'node:os';

// Those that the reduction kernels or TLS can use, as Linux names them.
const CPU_FEATURES = /^(sse4_2|avx2|f16c|fma|avx512(f|bw|dq|vl|_bf16)|v?aes|asimd(hp)?|sve)$/;

const LIMITS = { openFiles: 'Max open files', processes: 'Max processes', lockedBytes: 'Max locked memory' };

function systemFile(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/** The limits that large jobs meet, as far as the system tells them. */
function limits(): Record<string, string> {
  const table = systemFile('/proc/self/limits');
  const entries = [
    ...Object.entries(LIMITS).map(([name, row]) => [
      name,
      new RegExp(`^${row} +(\\S+)`, 'm').exec(table)?.[1],
    ]),
    ['listenBacklog', systemFile('/proc/sys/net/core/somaxconn').trim()],
    ['localPorts', systemFile('/proc/sys/net/ipv4/ip_local_port_range').trim().replace(/\s+/, '-')],
  ];
  return Object.fromEntries(entries.filter(([, value]) => value));
}

/** What this host is and has. */
export function describeHost() {
  const flags = /^(?:flags|Features)\s*:(.*)$/m.exec(systemFile('/proc/cpuinfo'))?.[1].split(' ') ?? [];
  return {
    host: hostname(),
    system: `${process.platform} ${release()} ${process.arch}`,
    node: process.versions.node,
    cpu: {
      model: cpus()[0]?.model ?? 'unknown',
      cores: availableParallelism(),
      features: flags.filter((flag) => CPU_FEATURES.test(flag)),
    },
    memoryBytes: Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY),
    limits: limits(),
    interfaces: Object.entries(networkInterfaces()).map(([name, entries = []]) => ({
      name,
      addresses: entries.map(({ cidr, address }) => cidr ?? address),
    })),
  };
}

/** This host's address on the route to another. Connecting a UDP socket finds it and sends nothing. */
export async function addressTowards(host: string): Promise<string> {
  const { address, family } = await lookup(host);
  const socket = createSocket(family === 6 ? 'udp6' : 'udp4');
  try {
    socket.connect(9, address);
    await once(socket, 'connect');
    return socket.address().address;
  } finally {
    socket.close();
  }
}
