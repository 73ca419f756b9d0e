// The ranks' side of memory.slow.test.ts. In each case rank 0 takes memory from under an operation that cannot
// have finished, since rank 1 has not begun its part.
import { once } from 'node:events';
import { MessageChannel, Worker } from 'node:worker_threads';
import { connectFullMesh, createDevice } from '@allranks/core';

/** More than may be sent ahead of a receive. The allocator is told to unmap it when it is freed. */
const BYTES = 5 * 2 ** 20;
const PAGE = 2 ** 16;

const plain = () => ({ buffer: new ArrayBuffer(BYTES) });
const resizable = () => ({ buffer: new ArrayBuffer(BYTES, { maxByteLength: 2 * BYTES }) });

function post({ buffer }) {
  const { port1 } = new MessageChannel();
  port1.postMessage(buffer, [buffer]);
  port1.close();
}

function readInto({ buffer }) {
  const reader = new ReadableStream({ type: 'bytes' }).getReader({ mode: 'byob' });
  reader.read(new Uint8Array(buffer));
  reader.cancel();
}

/** How to make the memory, and how to take it away. */
const FATES = {
  collected: [plain, () => {}],
  cloned: [plain, ({ buffer }) => void structuredClone(buffer, { transfer: [buffer] })],
  'shared and collected': [() => ({ buffer: new SharedArrayBuffer(BYTES) }), () => {}],
  posted: [plain, post],
  'given to a BYOB reader': [plain, readInto],
  'enqueued in a byte stream': [
    plain,
    ({ buffer }) =>
      new ReadableStream({ type: 'bytes', start: (stream) => stream.enqueue(new Uint8Array(buffer)) }),
  ],
  shrunk: [resizable, ({ buffer }) => buffer.resize(0)],
  'resizable and posted': [resizable, post],
  grown: [() => new WebAssembly.Memory({ initial: BYTES / PAGE }), (memory) => memory.grow(BYTES / PAGE)],
  ...(ArrayBuffer.prototype.transfer && {
    transferred: [plain, ({ buffer }) => void buffer.transfer()],
    'transferred to a shorter one': [plain, ({ buffer }) => void buffer.transfer(8)],
    'transferred to a longer one': [plain, ({ buffer }) => void buffer.transferToFixedLength(2 * BYTES)],
  }),
};

/** Marks every page, which is enough to see misplaced or foreign memory. */
function marked(buffer, seed) {
  const data = new Int32Array(buffer, 0, BYTES / 4);
  for (let index = 0; index < data.length; index += PAGE / 4) data[index] = seed * (index + 1);
  return data;
}

function hasMarks(data, seed) {
  for (let index = 0; index < BYTES / 4; index += PAGE / 4)
    if (data[index] !== seed * (index + 1)) return false;
  return true;
}

const outcomeOf = async (work) => {
  try {
    await work();
    return 'done';
  } catch (error) {
    return error.code ?? error.name;
  }
};

/** Leaves nothing of the memory in the caller's hands. Gives a promise of what `begin` comes to, in a box. */
async function lose(fate, begin, sleep) {
  const [make, take] = FATES[fate];
  const box = (() => {
    const memory = make();
    const outcome = outcomeOf(() => begin(marked(memory.buffer, 1)));
    take(memory);
    return { outcome };
  })();
  // A closed port lets go of its messages in a later turn.
  await sleep(0);
  gc();
  // If the memory was freed, this is likely to get its address.
  return { ...box, successor: new Uint8Array(BYTES) };
}

const isBlank = (bytes) => hasMarks(new Int32Array(bytes.buffer), 0);

/** Gives, for each fate, the outcome on rank 0, and on rank 1 whether its result is right. */
export async function duringAllReduce({ world, rank, sleep, assert }) {
  const outcomes = {};
  for (const fate of Object.keys(FATES)) {
    const group = await world.split(0);
    if (rank === 0) {
      const { outcome, successor } = await lose(fate, (data) => group.allReduce(data), sleep);
      await world.barrier();
      outcomes[fate] = await outcome;
      assert.ok(isBlank(successor), fate);
    } else {
      await world.barrier();
      outcomes[fate] = hasMarks(await group.allReduce(marked(plain().buffer, 2)), 3);
    }
    await group.close();
  }
  return outcomes;
}

/** The same through the transport's own interface, by fate and then by use. */
export async function duringTransfers({ world, rank, sleep, assert }, backend) {
  const device = await createDevice(backend, { reach: 'host' });
  const context = device.createContext(rank, 2);
  await connectFullMesh(context, world.store);
  const pair = context.getPair(1 - rank);
  const unbound = (data) => context.createUnboundBuffer(data);
  const own = marked(plain().buffer, 1);
  const blank = () => new Int32Array(BYTES / 4);
  const sent = (buffer, ...args) => buffer.send(...args) ?? buffer.waitSend();
  const received = (buffer, slot) => buffer.recv(1 - rank, slot) ?? buffer.waitRecv();
  let key;

  // What rank 0 does with the doomed array, and then rank 1, which says whether it saw the right data.
  const uses = {
    send: [
      (data, slot) => sent(unbound(data), 1, slot),
      async (slot, data = blank()) => (await received(unbound(data), slot)) === 0 && hasMarks(data, 1),
    ],
    recv: [
      (data, slot) => received(unbound(data), slot),
      async (slot) => (await sent(unbound(own), 0, slot)) === 0,
    ],
    remoteKey: [
      (data) => {
        key = unbound(data).remoteKey();
      },
      async (slot, data = blank()) => {
        const [reader, writer] = [unbound(data), unbound(own)];
        reader.get(key, slot, 0, 0, BYTES);
        await reader.waitRecv();
        writer.put(key, slot, 0, 0, BYTES);
        await writer.waitSend();
        return hasMarks(data, 1);
      },
    ],
    recvBuffer: [
      (data, slot) => {
        const buffer = pair.createRecvBuffer(slot, data);
        key = true;
        return buffer.waitRecv();
      },
      (slot) => sent(pair.createSendBuffer(slot, own)).then(() => true),
    ],
  };

  const outcomes = {};
  let slot = 0;
  for (const fate of Object.keys(FATES)) {
    outcomes[fate] = {};
    for (const [use, [begin, answer]] of Object.entries(uses)) {
      slot++;
      key = use === 'send' || use === 'recv';
      const lost = rank === 0 ? await lose(fate, (data) => begin(data, slot), sleep) : undefined;
      key = await world.broadcastObject(key);
      outcomes[fate][use] = lost ? await lost.outcome : !key || (await answer(slot));
      await world.barrier();
      if (lost) assert.ok(isBlank(lost.successor), `${use}, ${fate}`);
    }
  }
  await device.close();
  return outcomes;
}

/** Runs thread.js as rank 1 of a new group of two, and ends it as `ending` says. Gives this thread's error. */
export async function besideThread({ allranks, failure, require }, backend, ending) {
  const store = new (require('@allranks/store').HashStore)();
  const options = { backend, worldSize: 2, heartbeatTimeout: Infinity, name: 'threads' };
  const thread = new Worker(new URL('./thread.js', import.meta.url), {
    workerData: { store: store.share(), options, ending },
  });
  const ended = new Promise((resolve) => thread.on('exit', resolve).on('error', () => {}));
  const group = await allranks.init({ ...options, store, rank: 0 });
  const data = ending.includes('allocated')
    ? await group.allocate(Float32Array, 2 ** 20)
    : new Float32Array(2 ** 20);
  const loop = async () => {
    for (;;) await group.allReduce(data);
  };
  if (ending.startsWith('terminate')) once(thread, 'message').then(() => thread.terminate());
  const wait = () => group.allReduce(data).then(() => group.recv(data, 1));
  const error = await failure(ending.includes('waitSync') ? wait() : loop());
  await Promise.all([ended, group.close()]);
  await store.close();
  return error;
}

/** Has threads, one after the other, be the only users of the addons. Gives the descriptors and threads after each. */
export async function loadAndUnload({ require }, backend, rounds) {
  const { readdirSync, readFileSync } = require('node:fs');
  // A thread that has been joined stays listed for a moment, with the flag PF_EXITING.
  const lives = (task) => {
    try {
      return (
        (readFileSync(`/proc/self/task/${task}/stat`, 'utf8').split(') ').at(-1).split(' ')[6] & 4) === 0
      );
    } catch {
      return false;
    }
  };
  const counts = [];
  for (let round = 0; round < rounds; round++) {
    const ending = ['close', 'return', 'terminate in waitSync'][round % 3];
    const thread = new Worker(new URL('./thread.js', import.meta.url), {
      workerData: { options: { backend, worldSize: 1 }, ending },
    });
    thread.on('message', () => thread.terminate());
    await once(thread, 'exit');
    counts.push({
      descriptors: readdirSync('/proc/self/fd').length,
      threads: readdirSync('/proc/self/task').filter(lives).length,
    });
  }
  return counts;
}

/**
 * Both ends are in this process. In Node.js 20 and 22, optimised code that has seen a resizable buffer reads the length
 * that a detached array had.
 */
export async function afterOptimising({ failure }, backend) {
  const device = await createDevice(backend);
  const contexts = [0, 1].map((rank) => device.createContext(rank, 2));
  const connect = (own, rank) => own.createPair(1 - rank).connect(contexts[1 - rank].address().bytes());
  await Promise.all(contexts.map(connect));
  const [own, other] = contexts.map((context) => (data) => context.createUnboundBuffer(data));
  // After the first transfer, another no longer makes V8 discard its optimised code.
  post(plain());

  const target = other(new Uint8Array(BYTES));
  const sources = [plain(), resizable()].map(({ buffer }) => own(new Uint8Array(buffer)));
  const keys = sources.map((source) => source.remoteKey());
  for (let round = 0; round < 200; round++) {
    const waits = Array.from({ length: 50 }, (_, index) => {
      target.recv(0, 0, 0, 8);
      sources[index % 2].send(1, 0, 0, 8);
      target.get(keys[index % 2], 0, 0, 0, 8);
      return [target.waitRecv(), sources[index % 2].waitSend(), target.waitRecv()];
    });
    await Promise.all(waits.flat());
  }

  const doomed = new Uint8Array(BYTES);
  const source = own(doomed);
  const key = source.remoteKey();
  source.send(1, 0);
  post(doomed);
  target.get(key, 0, 0, 0, 8);
  const get = await failure(target.waitRecv());
  target.recv(0, 0);
  const send = await failure(source.waitSend());
  await device.close();
  return { get, send };
}
