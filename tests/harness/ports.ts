import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

// Below those that systems hand out by themselves, so that no `listen(0)` or dial can take one meanwhile.
const FIRST = 10_000;
const COUNT = 9000;

async function tryToListen(port: number) {
  const server = createServer().listen(port, '127.0.0.1').unref();
  return once(server, 'listening').then(
    () => server,
    () => undefined,
  );
}

/** A loopback port that is free, and that no other test gets while this process lives. */
export async function freePort(): Promise<number> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const port = FIRST + randomInt(COUNT);
    // Holding its twin is the claim to a port.
    const probe = (await tryToListen(port + COUNT)) && (await tryToListen(port));
    if (probe) return once(probe.close(), 'close').then(() => port);
  }
  throw new Error(`Cannot listen on loopback between ports ${FIRST} and ${FIRST + 2 * COUNT}`);
}
