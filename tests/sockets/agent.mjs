// One rank of two, which does what its parent asks, on one device at a time.
import { closeSync, openSync } from 'node:fs';
import { createDevice } from '@allranks/core';

let device;
let context;
let pair;
const hoarded = [];

const actions = {
  async open(rank, backend, options) {
    await device?.close();
    device = await createDevice(backend, options);
    context = device.createContext(rank, 2, { timeout: 60_000 });
    pair = context.createPair(1 - rank);
    return { bytes: pair.address().bytes(), text: String(pair.address()) };
  },
  /** Connects, sends a text, and gives the peer's, which must be as long. */
  async exchange(address, text) {
    await pair.connect(address);
    const received = Buffer.alloc(text.length);
    const [input, output] = [received, Buffer.from(text)].map((data) => context.createUnboundBuffer(data));
    input.recv(1 - context.rank, 0);
    output.send(1 - context.rank, 0);
    await Promise.all([input.waitRecv(), output.waitSend()]);
    return received.toString();
  },
  close: () => device?.close(),
  hoardDescriptors() {
    try {
      for (;;) hoarded.push(openSync('/dev/null'));
    } catch (error) {
      return error.code;
    }
  },
  releaseDescriptors() {
    for (const descriptor of hoarded.splice(0)) closeSync(descriptor);
  },
  /** The share of a core that the process takes while JavaScript waits. */
  async load(milliseconds) {
    const before = process.cpuUsage();
    await new Promise((resolve) => setTimeout(resolve, milliseconds));
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000 / milliseconds;
  },
};

process.on('message', async ({ id, action, args }) => {
  try {
    process.send({ id, value: await actions[action](...args) });
  } catch (error) {
    process.send({ id, error: { ...error, name: error.name, message: error.message } });
  }
});
process.on('disconnect', () => process.exit());
