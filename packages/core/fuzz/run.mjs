// Fuzzes a stream device's handshake and frames with mutations of valid input, over streams in memory.
//   node packages/core/fuzz/run.mjs --seconds N [--seed S]
// Round k uses the seed S + k, so a failing round is the first of a run with the seed that is printed.
import assert from 'node:assert/strict';
import { Duplex } from 'node:stream';
import { setImmediate as turn } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { DistError, StreamDevice } from '../dist/index.js';
import { encodeFrame, FrameType, Purse } from '../dist/portable/protocol/frame.js';
import { StreamAddress } from '../dist/portable/stream/address.js';
import { Connection } from '../dist/portable/stream/connection.js';
import { dialHandshake, handshakeKey } from '../dist/portable/stream/handshake.js';
import { createRandom, mutate } from './mutation.mjs';

/** Two ends of a stream. What either writes passes through `tamper`, which gives the pieces to deliver. */
function pipe(tamper) {
  const end = (other) =>
    new Duplex({
      read() {},
      write(chunk, _, done) {
        for (const piece of tamper(chunk)) ends[other].push(piece);
        done();
      },
      destroy(error, done) {
        ends[other].push(null);
        done(error);
      },
      final(done) {
        ends[other].destroy();
        done();
      },
    });
  const ends = [end(1), end(0)];
  return ends;
}

class MemoryDevice extends StreamDevice {
  tamper = (chunk) => [chunk];
  dial() {
    const [near, far] = pipe((chunk) => this.tamper(chunk));
    this.accept(far);
    return near;
  }
  stopListening() {}
}

const expected = (error) => assert.ok(error instanceof DistError, error);
const SIGNATURE = [1, 2, 3, 4];

/** What a peer might send to a rank in the state that `frameRound` sets up. */
function validFrames(key) {
  const json = (value) => Buffer.from(JSON.stringify(value));
  const bytes = Buffer.alloc(16, 7);
  const window = [13, 17, 21, 25].map((at) => Buffer.from(key).readUInt32LE(at));
  const call = { channel: 1, sequence: 1, signature: SIGNATURE, size: 16 };
  const failure = { kind: 'timeout', reporter: 1, ranks: [{ rank: 0, entered: 1 }], detail: 'late' };
  return [
    encodeFrame(FrameType.message, { slot: 1, size: 16 }, bytes),
    encodeFrame(FrameType.offer, { slot: 2, id: 2, size: 16 }),
    encodeFrame(FrameType.data, { id: 2 }, bytes),
    encodeFrame(FrameType.offer, { slot: 9, id: 4, size: 2 ** 40 }),
    encodeFrame(FrameType.withdraw, { id: 4, outcome: 1 }),
    encodeFrame(FrameType.accept, { id: 2 }),
    encodeFrame(FrameType.result, { id: 4 }),
    encodeFrame(FrameType.data, { id: 7 }, bytes),
    encodeFrame(FrameType.write, { id: 6, size: 16, signature: window }, bytes),
    encodeFrame(FrameType.read, { id: 9, size: 16, signature: window }),
    encodeFrame(FrameType.offer, { channel: 1, slot: 1, id: 10, size: 70_000 }),
    encodeFrame(FrameType.message, { channel: 1, slot: 1, id: Purse.reserve, size: 16 }, bytes),
    encodeFrame(FrameType.withdraw, { id: 10, outcome: 1 }),
    encodeFrame(FrameType.offer, { channel: 1, slot: 1, id: 12, size: 16 }),
    encodeFrame(FrameType.data, { id: 12 }, bytes),
    encodeFrame(FrameType.credit, {}),
    encodeFrame(FrameType.credit, { channel: 1, id: Purse.reserve }),
    encodeFrame(FrameType.ping, {}),
    encodeFrame(FrameType.pong, {}),
    encodeFrame(FrameType.probe, { channel: 1, signature: SIGNATURE }),
    encodeFrame(FrameType.query, { channel: 1, signature: SIGNATURE }),
    encodeFrame(FrameType.status, { channel: 1, id: 1, signature: SIGNATURE }),
    encodeFrame(FrameType.message, call, bytes),
    encodeFrame(FrameType.offer, { ...call, sequence: 2, id: 8 }),
    encodeFrame(FrameType.data, { id: 8 }, bytes),
    encodeFrame(FrameType.leave, { channel: 2 }),
    encodeFrame(FrameType.fail, { channel: 1, sequence: 1 }, json(failure)),
    encodeFrame(FrameType.loss, { slot: 1 }, json({ ...failure, kind: 'resources' })),
    encodeFrame(FrameType.goodbye, {}),
  ];
}

/** A peer that knows the token sends damaged frames. All work must settle, and stay inside its memory. */
async function frameRound(random) {
  const device = new MemoryDevice('fuzz', 'memory');
  const context = device.createContext(0, 2, { timeout: Infinity });
  await context.createPair(1).connect(new StreamAddress('fuzz', 'memory', 1).bytes(), { lazy: true });
  const address = StreamAddress.parse(context.address().bytes(), 'fuzz', 0);
  const stream = device.dial();
  const peer = new Connection(stream);
  assert.equal(await dialHandshake(peer, 1, address.context, handshakeKey(address, 2, {})), 'accepted');
  peer.handOver({ data() {}, writable() {}, broken() {} });

  const memory = new Uint8Array(48);
  const range = memory.subarray(16, 32);
  const buffer = context.createUnboundBuffer(range);
  const large = context.createUnboundBuffer(new Uint8Array(70_000));
  const key = buffer.remoteKey();
  const peerKey = key.slice().fill(1, 1, 2);
  buffer.recv(1, 1);
  buffer.recv(1, 2);
  large.send(1, 3);
  buffer.put(peerKey, 0, 0, 0, 16);
  buffer.get(peerKey, 0, 0, 0, 16);
  const waits = [
    buffer.waitRecv(),
    buffer.waitRecv(),
    buffer.waitRecv(),
    buffer.waitSend(),
    large.waitSend(),
  ];
  const work = waits.map((wait) => wait.catch(expected));
  const channel = context.executor.openChannel(1, [0, 1]);
  const place = { array: 0, offset: 0 };
  const steps = [{ kind: 'recvReduce', peer: 1, source: place, target: place, count: 4, after: [] }];
  const call = { elementType: 'float32', combiner: 'sum', signature: SIGNATURE };
  const plan = channel.compile({ steps, passes: 1, stride: 0, scratch: 0 }, call);
  let settled = 0;
  for (let run = 0; run < 2; run++) channel.run(plan, [range], 1, Infinity, { settle: () => settled++ });
  const observer = { settle: () => settled++, take() {} };
  const tickets = [
    channel.recvUnsized(1, 1, Infinity, observer),
    channel.recv(range, -1, 1, Infinity, observer),
  ];

  const frames = validFrames(key);
  for (let damage = random(4); damage >= 0; damage--) {
    const [at, other] = [random(frames.length), random(frames.length)];
    if (random(4) === 0) frames.splice(at, random(2), frames[other]);
    else frames[at] = mutate(frames[at], random);
  }
  const input = Buffer.concat(frames);
  for (let at = 0; at < input.length; ) {
    const size = 1 + random(300);
    peer.write(input.subarray(at, at + size));
    at += size;
    if (random(8) === 0) context.executor.cancel(tickets[random(2)], 'enough');
  }
  await turn();
  peer.destroy();
  await Promise.all(work);
  await device.close();
  assert.equal(settled, 4, 'Each operation settles once');
  assert.ok([...memory.subarray(0, 16), ...memory.subarray(32)].every((byte) => byte === 0));
}

/** One message of a handshake is damaged, in either direction. The dialler must end, and must not be fooled. */
async function handshakeRound(random) {
  const device = new MemoryDevice('fuzz', 'memory');
  const context = device.createContext(0, 2);
  const address = StreamAddress.parse(context.address().bytes(), 'fuzz', 0);
  let countdown = random(4);
  let intact = true;
  device.tamper = (chunk) => {
    const bytes = countdown-- === 0 ? mutate(chunk, random) : chunk;
    // Bytes after a whole message are the start of the next, and a cut one is made up from the next.
    if (bytes.length === chunk.length) intact &&= bytes.equals(chunk);
    const cut = random(bytes.length + 1);
    return [bytes.subarray(0, cut), bytes.subarray(cut)].filter((piece) => piece.length > 0);
  };
  const peer = new Connection(device.dial());
  const answer = dialHandshake(peer, 1, address.context, handshakeKey(address, 2, {})).catch((error) => {
    assert.ok(!(error instanceof TypeError || error instanceof RangeError), error);
  });
  for (let turns = 0; turns < 3; turns++) await turn();
  peer.destroy();
  if ((await answer) === 'accepted') assert.ok(intact, 'A damaged handshake was accepted');
  await device.close();
}

const { values } = parseArgs({ options: { seconds: { type: 'string' }, seed: { type: 'string' } } });
const seconds = Number(values.seconds);
const firstSeed = Number(values.seed ?? Date.now() % 2 ** 31);
if (!(seconds > 0) || !Number.isSafeInteger(firstSeed)) {
  console.error('Usage: run.mjs --seconds N [--seed S]');
  process.exit(2);
}

let seed = firstSeed;
process.on('uncaughtExceptionMonitor', () => console.error(`Failed with --seed ${seed}`));
const watchdog = setTimeout(() => assert.fail('A round hangs'), 30_000);
for (const end = performance.now() + 1000 * seconds; performance.now() < end; seed++) {
  watchdog.refresh();
  const random = createRandom(seed);
  await (random(3) === 0 ? handshakeRound : frameRound)(random);
}
clearTimeout(watchdog);
console.log(`${seed - firstSeed} rounds from seed ${firstSeed}, no failure`);
