import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { ConformanceError, checkTransport, listCases } from '@allranks/conformance';
import { StreamDevice } from '@allranks/core';
import { expect, test } from 'vitest';

async function soundDevice() {
  const server = createServer({ noDelay: true }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return new (class extends StreamDevice {
    constructor() {
      super('loopback', String(server.address().port));
      server.on('connection', (socket) => this.accept(socket));
    }
    dial = (port) => connect({ port: Number(port), host: '127.0.0.1', noDelay: true });
    stopListening = () => void server.close();
  })();
}

/** A sound transport, except for what `spoil(context)` does to each context. */
const spoilt = (spoil) => async () => {
  const device = await soundDevice();
  return {
    createContext(...args) {
      const context = device.createContext(...args);
      spoil(context);
      return context;
    },
    close: () => device.close(),
  };
};

/** Replaces methods of every unbound buffer. `faults` is given a sound buffer over the same array. */
const withBuffers = (faults) =>
  spoilt((context) => {
    const create = context.createUnboundBuffer.bind(context);
    context.createUnboundBuffer = (data) => Object.assign(create(data), faults(create(data)));
  });

/** Sends go through `deliver`, and their waits claim success. */
const withSends = (deliver) =>
  spoilt((context) => {
    const create = context.createUnboundBuffer.bind(context);
    let count = 0;
    context.createUnboundBuffer = (data) => {
      let peer = -1;
      const send = (dst, slot) => {
        peer = dst;
        const post = (bytes = data, to = slot) => create(bytes).send(dst, to);
        deliver(post, data, count++, slot);
      };
      return Object.assign(create(data), { send, waitSend: async () => peer });
    };
  });

// On a loaded machine, the short limit for a transport that hangs may run out at any point.
const HANGS = /did not end|timed out|could not be reached/;
const never = () => new Promise(() => {});
const later = (post) =>
  setImmediate(() =>
    Promise.resolve()
      .then(post)
      .catch(() => {}),
  );

test.each([
  ['drops a message', withSends((post, _, n) => n !== 5 && post()), /every size/, HANGS],
  [
    'reorders',
    withSends((post, _, n) => (n === 0 ? later(post) : post())),
    /in order when sends/,
    /room for|byte/,
  ],
  ['truncates', withSends((post, data) => post(data.subarray(0, 4096))), /both directions/, /byte 4096/],
  ['duplicates', withSends((post) => [post(), post()]), /every size/, /byte/],
  ['cuts slots to 32 bits', withSends((post, data, _, slot) => post(data, slot >>> 0)), /by slot/, HANGS],
  ['reads an array after its wait', withSends((post) => later(post)), /reuses its array/, /byte 0/],
  [
    'buffers without bound',
    withSends((post, data) => post(data.slice())),
    /large messages that/,
    /nobody receives/,
  ],
  ['never settles', withBuffers(() => ({ waitRecv: never })), /every size/, HANGS],
  ['keeps released keys', withBuffers(() => ({ release() {} })), /released key/, /it succeeded/],
  [
    'ignores timeouts',
    withBuffers((sound) => ({
      recv: (...args) => sound.recv(...args),
      waitRecv: () => sound.waitRecv({ timeout: Infinity }),
    })),
    /receive that times out/,
    HANGS,
  ],
  ['never closes', spoilt((context) => Object.assign(context, { close: never })), /itself/, HANGS],
])('fails a transport that %s', async (_, createDevice, only, message) => {
  const options = { createDevice, only, sizeScale: 0.05, timeLimit: message === HANGS ? 400 : undefined };
  const error = await checkTransport(options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConformanceError);
  const [{ name, error: cause }] = error.report.failed;
  expect(error.message).toContain(name);
  expect(String(cause)).toMatch(message);
});

test('passes a sound transport, and lists what it left out', async () => {
  const options = { createDevice: soundDevice, sizeScale: 0.05, timeScale: 0.4, timeLimit: 30_000 };
  const report = await checkTransport(options);
  expect(report.passed).toEqual(listCases(options).map(({ name }) => name));
  expect(report.skipped.map((name) => name.split(':')[0])).toEqual(['processes', 'processes']);
});

test('runs the portable executor for a transport that has none', async () => {
  const createDevice = spoilt((context) => Object.defineProperty(context, 'executor', { value: undefined }));
  const { passed } = await checkTransport({ createDevice, only: /^executor/, sizeScale: 0.25 });
  expect(passed.length).toBeGreaterThan(5);
});

test('names every case that failed, and goes on after a device that cannot be made', async () => {
  const options = { createDevice: () => Promise.reject(new Error('no medium')) };
  const { message } = await checkTransport(options).catch((thrown) => thrown);
  for (const { name } of listCases(options)) expect(message).toContain(`- ${name}\n    Error: no medium`);
});

test('refuses wrong options', async () => {
  await expect(checkTransport({})).rejects.toThrow(/createDevice/);
  await expect(checkTransport({ createDevice: soundDevice, timeScale: 0 })).rejects.toThrow(/timeScale/);
  await expect(checkTransport({ createDevice: soundDevice, deviceModule: './a.js' })).rejects.toThrow(/URL/);
  await expect(checkTransport({ createDevice: soundDevice, only: /no such case/ })).rejects.toThrow(
    /No case/,
  );
});
