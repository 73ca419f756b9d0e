import { once } from 'node:events';
import * as net from 'node:net';
import * as tls from 'node:tls';
import { createLinkDevice, loadAddon } from '@allranks/engine';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { createCertificates } from '../../../tests/harness/certificates.js';
import { readCredentials } from '../src/credentials.js';
import { exchanges, join, portOf, startExchange } from './two-ranks.js';

const certificates = createCertificates();
afterAll(certificates.remove);
const { cert, key, ca } = await readCredentials(
  certificates.issue('rank.test', certificates.authority('root')),
);
const { link } = loadAddon(import.meta.url, 'tls');

/** A device that peers reach only through `server`, which gives each socket to `relay` with the true port. */
async function deviceBehind(server, event, relay, options = {}) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return createLinkDevice({
    link,
    options: { cert, key, ca, ...options },
    candidates(address) {
      server.on(event, (socket) => relay(socket, portOf(address)));
      return [{ address: `127.0.0.1:${server.address().port}`, scope: 'host' }];
    },
  });
}

/** Copies both ways. `pass(bytes, to)` writes one piece. */
function splice(sockets, pass = (bytes, to) => to.write(bytes)) {
  sockets.forEach((from, index) => {
    const to = sockets[1 - index].setNoDelay();
    from.on('data', (bytes) => pass(bytes, to));
    from.on('close', () => to.end()).on('error', () => to.end());
  });
}

async function connectThrough(makeDevice) {
  const { contexts, connecting } = join([await makeDevice(), await makeDevice()]);
  await Promise.all(connecting);
  return contexts;
}

describe("Node's own TLS, as client and as server, understands the records", () => {
  it.each(['TLS_AES_128_GCM_SHA256', 'TLS_AES_256_GCM_SHA384', 'TLS_CHACHA20_POLY1305_SHA256'])(
    'of %s, across changes of key',
    async (ciphers) => {
      const settings = { cert, key, ca, ciphers };
      const relay = (socket, port) => {
        socket.setMaxSendFragment(1001);
        splice([socket, tls.connect({ ...settings, host: '127.0.0.1', port, servername: 'rank.test' })]);
      };
      const contexts = await connectThrough(() =>
        deviceBehind(tls.createServer({ ...settings, requestCert: true }), 'secureConnection', relay, {
          rekey_records: '3',
        }),
      );
      for (const length of [0, 1, 16_300, 16_384, 16_385, 147_456, 1_000_003]) {
        expect(await exchanges(contexts, length), `${length} bytes`).toBe(true);
      }
    },
  );
});

describe('on a path that', () => {
  const through = (pass) =>
    connectThrough(() =>
      deviceBehind(net.createServer(), 'connection', (socket, port) =>
        splice([socket, net.connect(port, '127.0.0.1')], pass),
      ),
    );

  it('cuts everything into small pieces, messages arrive', async () => {
    const contexts = await through((bytes, to) => {
      for (let start = 0; start < bytes.length; start += 3) to.write(bytes.subarray(start, start + 3));
    });
    expect(await exchanges(contexts, 17_000)).toBe(true);
  });

  const flipped = (index) => (bytes) => bytes.map((byte, at) => (at === index ? byte ^ 0x80 : byte));
  it.each([
    ['changes a bit of the content', flipped(500)],
    ['changes the type', flipped(0)],
    ['changes the length', flipped(3)],
    ['repeats a record', (bytes, earlier) => Buffer.concat([earlier, bytes])],
  ])('%s, the receive fails and its array stays as it was', async (_, change) => {
    let armed = false;
    const earlier = new Map();
    const contexts = await through((bytes, to) => {
      const target = armed && bytes.length > 2000;
      to.write(target ? change(bytes, earlier.get(to)) : bytes);
      earlier.set(to, bytes);
    });
    expect(await exchanges(contexts, 10)).toBe(true);
    armed = true;
    const { received, waits } = startExchange(contexts, 2000);
    const [first, , second] = await Promise.allSettled(waits);
    for (const outcome of [first, second]) expect(outcome.reason?.name).toBe('DistNetworkError');
    expect(first.reason.message + second.reason.message).toMatch(/a TLS record was changed on its way/);
    for (const bytes of received) expect(bytes).toEqual(Buffer.alloc(2000, 0xff));
  });
});
