// Striped devices on loopback. Real interfaces are in tests/hosts.
import { createCipheriv } from 'node:crypto';
import { listCases } from '@allranks/conformance';
import { createDevice } from '@allranks/core';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { createCertificates, tlsEnvironment } from '../harness/certificates.js';
import createStriped from './striped-device.mjs';

const certificates = createCertificates();
afterAll(certificates.remove);
// The conformance kit's child processes inherit it.
Object.assign(process.env, tlsEnvironment(certificates.issue('rank.test', certificates.authority('root'))));

async function open(backend, interfaces = 1) {
  const [first, ...others] = await Promise.all(
    Array.from({ length: interfaces }, () => createDevice(backend)),
  );
  const device = others.length > 0 ? first.stripe(others) : first;
  onTestFinished(() => device.close());
  return device;
}

/** Gives a context on each of two devices, connected. */
async function connect(devices, options = {}) {
  const contexts = devices.map((device, rank) => device.createContext(rank, 2));
  await Promise.all(
    contexts.map((context, rank) =>
      context.createPair(1 - rank).connect(contexts[1 - rank].address().bytes(), options),
    ),
  );
  return contexts;
}

/** Gives a function that gives the next bytes of a sequence that the seed decides. */
function randomSource(seed) {
  const cipher = createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16));
  return (size) => cipher.update(Buffer.alloc(size));
}

/** Sends messages from nothing to 2 MiB both ways, all at once, and checks every byte. */
async function exchange(contexts, seed, count) {
  const random = randomSource(seed);
  const transfers = Array.from({ length: count }, async () => {
    const [scale, choice] = random(2);
    const sent = random(random(4).readUInt32LE() % 2 ** (scale % 22));
    const received = Buffer.alloc(sent.length);
    const [from, slot] = [choice % 2, choice % 3];
    const output = contexts[from].createUnboundBuffer(sent);
    const input = contexts[1 - from].createUnboundBuffer(received);
    output.send(1 - from, slot);
    input.recv(from, slot);
    await Promise.all([output.waitSend(), input.waitRecv()]);
    return received.equals(sent);
  });
  expect(await Promise.all(transfers)).not.toContain(false);
}

describe.each(['tcp', 'tls', 'uv'])('a striped device over %s', (backend) => {
  const deviceModule = new URL(`striped-device.mjs?${backend}`, import.meta.url);
  for (const { name, run } of listCases({
    createDevice: () => createStriped(backend),
    deviceModule,
    sizeScale: 0.25,
  })) {
    test(name, run);
  }

  test.each([
    { seed: 1, interfaces: [2, 2], lazy: false },
    { seed: 2, interfaces: [4, 4], lazy: true },
    { seed: 3, interfaces: [2, 3], lazy: true },
    { seed: 4, interfaces: [3, 1], lazy: false },
  ])(
    'carries mixed sizes between $interfaces interfaces (lazy: $lazy)',
    async ({ seed, interfaces, lazy }) => {
      const devices = await Promise.all(interfaces.map((count) => open(backend, count)));
      await exchange(await connect(devices, { lazy }), seed, 300);
    },
  );
});

test('only devices of one native transport are striped', async () => {
  const [tcp, uv, shm] = await Promise.all(['tcp', 'uv', 'shm'].map((backend) => open(backend)));
  expect(tcp.stripe([uv])).toBeUndefined();
  expect(tcp.stripe([{ createContext() {}, close() {} }])).toBeUndefined();
  expect(tcp.stripe([tcp.combine(shm)])).toBeUndefined();
});

test('closing a striped device closes its parts', async () => {
  const parts = [await open('tcp'), await open('tcp')];
  await parts[0].stripe([parts[1]]).close();
  for (const part of parts) expect(() => part.createContext(0, 1)).toThrow(/closed/);
});

test('a striped device is the fallback of a combined one', async () => {
  const combined = (await open('shm')).combine(await open('tcp', 2));
  const contexts = await connect([combined, await open('tcp', 2)]);
  await exchange(contexts, 5, 50);
  expect(contexts[0].executor.traffic(1).transport).toBe('tcp');
});

describe("a peer's second interface", () => {
  /** Connects two ranks that see each other's addresses changed. Gives how that ends for each. */
  async function connectWith(change) {
    const devices = [await open('tcp', 2), await open('tcp', 2)];
    const contexts = devices.map((device, rank) => device.createContext(rank, 2));
    const outcomes = contexts.map((context, rank) => {
      const address = JSON.parse(Buffer.from(contexts[1 - rank].address().bytes()));
      change(address.links[0], JSON.parse(Buffer.from(context.address().bytes())).links[0]);
      return context.createPair(1 - rank).connect(Buffer.from(JSON.stringify(address)));
    });
    return (await Promise.allSettled(outcomes)).map(({ reason }) => reason);
  }

  test.each([
    ['has no address', [[]], 'ERR_DIST_NO_ROUTE', /on interface 2 of 2/],
    ['is no list', 7, 'ERR_DIST_ADDRESS', /damaged/],
    ['has a damaged address', [[null]], 'ERR_DIST_ADDRESS', /damaged/],
  ])('is refused if it %s', async (_, stripes, code, message) => {
    const expected = { code, message: expect.stringMatching(message) };
    expect(await connectWith((link) => Object.assign(link, { stripes }))).toMatchObject([expected, expected]);
  });

  test('fails the connecting on both ranks if it leads elsewhere', async () => {
    const expected = { message: expect.stringMatching(/on interface 2 of 2/) };
    const errors = await connectWith((link, own) => Object.assign(link, { stripes: own.stripes }));
    expect(errors).toMatchObject([expected, expected]);
  });
});
