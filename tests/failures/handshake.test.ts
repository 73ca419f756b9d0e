// The engine's handshake and frames, written a second time from wire/handshake.h, frame.h and stripe.h.
import { createHash, createHmac, randomBytes } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Job, startRanks } from '../harness/ranks.js';
import { over } from './setups.js';
import { awaitGuest, visit } from './visitors.js';

const SECRET = 'the secret of this job';
const GENERATION = 'first';
const [WELCOME, CROSSED, CONFLICT, UNKNOWN, DENIED] = [1, 2, 5, 6, 7];
const [MESSAGE, DATA, PING, PONG, NOTICE, GOODBYE] = [1, 4, 9, 10, 14, 16];

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const hmac = (key, ...parts) => createHmac('sha256', key).update(Buffer.concat(parts)).digest();
const greeting = (nonce) => Buffer.concat([Buffer.from('allranks'), words(2, 0), nonce]);
const record = (next, bytes = Buffer.alloc(0)) => Buffer.concat([words(bytes.length | (next << 16)), bytes]);
const header = (kind, length = 0) => Buffer.concat([words(kind, length), Buffer.alloc(40)]);

/** Makes rank 0 of two, which waits for a rank 1 whose address is made up here. */
async function awaitPeer({ state, require }, backend, options, id, striped) {
  const open = () => require('@allranks/core').createDevice(backend, { reach: 'host' });
  state.device ??= await open();
  state.striped ??= (await open()).stripe([await open()]);
  state.context = (striped ? state.striped : state.device).createContext(0, 2, options);
  const own = JSON.parse(Buffer.from(state.context.address().bytes()));
  await state.context
    .createPair(1)
    .connect(Buffer.from(JSON.stringify({ ...own, rank: 1, id })), { lazy: true });
  return own;
}

/** Makes rank 0 of two, which dials a rank 1 at the port. */
async function dialPeer({ state, require }, backend, port) {
  state.device ??= await require('@allranks/core').createDevice(backend, { reach: 'host' });
  state.context = state.device.createContext(0, 2);
  const peer = { ...JSON.parse(Buffer.from(state.context.address().bytes())), rank: 1, id: 'f'.repeat(32) };
  const [link] = peer.links;
  link.candidates = [{ ...link.candidates[0], address: `127.0.0.1:${port}` }];
  state.context
    .createPair(1)
    .connect(Buffer.from(JSON.stringify(peer)))
    .catch(() => {});
}

function failToReceive({ state, failure }) {
  const buffer = state.context.createUnboundBuffer(new Uint8Array(1));
  buffer.recv(1, 0);
  return failure(buffer.waitRecv());
}

describe.each(['tcp', 'uv'])('the handshake over %s', (backend) => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(1, over(backend, { init: false, launcher: false }));
  });
  afterAll(() => job.close());

  async function listener(secret = SECRET, striped = false) {
    const id = randomBytes(16);
    const [own] = await job.run(
      awaitPeer,
      backend,
      { secret, generation: GENERATION },
      id.toString('hex'),
      striped,
    );
    const [{ candidates, stripes = [] }] = own.links;
    const ports = [candidates, ...stripes].map(([{ address }]) => Number(address.split(':').at(-1)));

    /** Goes through the handshake, rightly unless `changes` say otherwise. */
    return async (changes = {}) => {
      const honest = { secret, token: own.token, context: own.id, generation: GENERATION, rank: 1 };
      const { nonce = randomBytes(16), recorded, ...claims } = { ...honest, ...changes };
      const { stripe = 0, lastStripe = stripes.length, at = stripe } = changes;
      const visitor = await visit(ports[at], greeting(nonce));
      const theirNonce = (await visitor.read(32)).subarray(16);
      const key = hmac(claims.secret, Buffer.from(`allranks pair ${claims.token}`));
      const generation = createHash('sha256').update(claims.generation).digest().subarray(0, 16);
      const fields = [
        Buffer.from(claims.context, 'hex'),
        id,
        generation,
        words(0, claims.rank, 2, stripe | (lastStripe << 16)),
      ];
      const hello = recorded ?? Buffer.concat([...fields, hmac(key, nonce, theirNonce, ...fields)]);
      visitor.socket.write(hello);
      const verdict = await visitor.read(48);
      const proved = verdict.subarray(16).equals(hmac(key, nonce, theirNonce, verdict.subarray(0, 16)));
      return { ...visitor, nonce, hello, ruling: verdict.readUInt32LE(), proved };
    };
  }

  test.each([SECRET, ''])(
    "with the secret '%s' turns away every wrong claim, and then welcomes the right one",
    async (secret) => {
      const dial = await listener(secret);
      for (const [changes, ruling, proved] of [
        [{ secret: 'a guess' }, DENIED, false],
        [{ secret: secret ? '' : SECRET }, DENIED, false],
        [{ token: '0'.repeat(32) }, DENIED, false],
        [{ context: '0'.repeat(32) }, UNKNOWN, false],
        [{ generation: 'second' }, CONFLICT, true],
        [{ rank: 0 }, CONFLICT, true],
        [{ rank: 2 }, CONFLICT, true],
        [{ rank: -1 }, CONFLICT, true],
        [{ lastStripe: 1 }, CONFLICT, true],
        [{ stripe: 1, at: 0 }, CONFLICT, true],
      ]) {
        const refused = await dial(changes);
        expect(refused, JSON.stringify(changes)).toMatchObject({ ruling, proved });
        await refused.closed;
      }
      const peer = await dial();
      expect(peer).toMatchObject({ ruling: WELCOME, proved: true });
      peer.socket.write(header(PING));
      expect((await peer.read(48))[0]).toBe(PONG);
    },
  );

  test('refuses a replay, and keeps the connection that was recorded', async () => {
    const dial = await listener();
    const peer = await dial();
    expect(await dial({ nonce: peer.nonce, recorded: peer.hello })).toMatchObject({ ruling: DENIED });
    peer.socket.write(header(PING));
    expect((await peer.read(48))[0]).toBe(PONG);
  });

  test('tells a dialler of another wire version its own, and hangs up', async () => {
    const [own] = await job.run(awaitPeer, backend, {}, '0'.repeat(32));
    const port = Number(own.links[0].candidates[0].address.split(':').at(-1));
    const visitor = await visit(port, Buffer.concat([Buffer.from('allranks'), words(1, 0), randomBytes(16)]));
    expect((await visitor.read(32)).readUInt32LE(8)).toBe(2);
    await visitor.closed;
  });

  test('takes each connection of a striped pair only with a proof of its own, and only once', async () => {
    const dial = await listener(SECRET, true);
    expect(await dial({ stripe: 1 })).toMatchObject({ ruling: CROSSED });
    const first = await dial();
    expect(first).toMatchObject({ ruling: WELCOME, proved: true });
    for (const [changes, ruling] of [
      [{ stripe: 1, secret: 'a guess' }, DENIED],
      [{ stripe: 1, nonce: first.nonce, recorded: first.hello }, DENIED],
      [{ stripe: 1, at: 0 }, CONFLICT],
      [{ stripe: 2, at: 1 }, CONFLICT],
      [{ stripe: 1, lastStripe: 2 }, CONFLICT],
    ]) {
      expect(await dial(changes)).toMatchObject({ ruling });
    }
    const second = await dial({ stripe: 1 });
    expect(second).toMatchObject({ ruling: WELCOME, proved: true });
    expect(await dial({ stripe: 1 })).toMatchObject({ ruling: CROSSED });

    const ping = header(PING);
    second.socket.write(record(0, ping.subarray(20)));
    first.socket.write(record(1, ping.subarray(0, 20)));
    expect([...(await first.read(5))]).toEqual([48, 0, 0, 0, PONG]);
  });

  test.each([
    ['ends its first connection', ([first]) => first.socket.end(), /closed on interface 1 of 2/],
    [
      'ends a connection that is not in use',
      ([, second]) => second.socket.end(),
      /closed on interface 2 of 2, and nothing came/,
    ],
    ['names a stripe that there is not', ([first]) => first.socket.write(record(2)), /malformed record/],
  ])('loses a striped peer that %s', async (_, misbehave, message) => {
    const dial = await listener(SECRET, true);
    const connections = [await dial(), await dial({ stripe: 1 })];
    misbehave(connections);
    await Promise.all(connections.map(({ closed }) => closed));
    const [error] = await job.run(failToReceive);
    expect(error).toMatchObject({ ranks: [1], message: expect.stringMatching(message) });
  });

  test.each([
    ['a message', MESSAGE],
    ['data', DATA],
    ['a notice', NOTICE],
    ['a frame of no known kind', 200],
  ])('blames a peer that announces %s of 4 GiB', async (_, kind) => {
    const peer = await (await listener())();
    peer.socket.write(header(kind, 2 ** 32 - 1));
    await peer.closed;
    const [error] = await job.run(failToReceive);
    expect(error).toMatchObject({ code: 'ERR_DIST_PROTOCOL', ranks: [1] });
  });

  /** Has the rank close its context after its hello, before any verdict. Gives the listener's end. */
  async function leaveAfterHello() {
    const { port, guest } = await awaitGuest();
    await job.run(dialPeer, backend, port);
    const peer = await guest;
    await peer.read(32);
    peer.socket.write(greeting(randomBytes(16)));
    await peer.read(96);
    await job.run(({ state }) => {
      state.isClosed = false;
      state.closing = state.context.close().then(() => (state.isClosed = true));
    });
    expect((await peer.read(48))[0]).toBe(GOODBYE);
    return peer;
  }

  // To hang up first could cut the goodbye off, which the peer would take for a death.
  test('a rank that closes after its hello says goodbye, and leaves the hanging up to its peer', async () => {
    const peer = await leaveAfterHello();
    expect(await job.run(({ state }) => state.isClosed)).toEqual([false]);
    peer.socket.end(Buffer.alloc(1 << 20));
    expect(await job.run(({ state }) => state.closing)).toEqual([true]);
  });

  test('such a rank does not wait for ever', async () => {
    const peer = await leaveAfterHello();
    await peer.closed;
    expect(await job.run(({ state }) => state.closing)).toEqual([true]);
  });
});
