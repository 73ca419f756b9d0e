// Devices of the ibverbs transport, and two ranks in one process.
import { createDevice } from '@allranks/core';
import '@allranks/transport-ibverbs';

export default () => createDevice('ibverbs');

/** Runs `body` with the connected contexts of ranks 0 and 1, and closes them. `options` may be a list. */
export async function withTwoRanks(options, body) {
  const devices = await Promise.all([0, 1].map((rank) => createDevice('ibverbs', options[rank] ?? options)));
  try {
    const contexts = devices.map((device, rank) => device.createContext(rank, 2, { timeout: 120_000 }));
    const [a, b] = contexts.map((context, rank) => context.createPair(1 - rank));
    await Promise.all([a.connect(b.address().bytes()), b.connect(a.address().bytes())]);
    await body(...contexts);
  } finally {
    await Promise.all(devices.map((device) => device.close()));
  }
}

/** Sends an array from rank 0 into one of rank 1. */
export async function deliver(zero, one, source, target) {
  const [out, into] = [zero.createUnboundBuffer(source), one.createUnboundBuffer(target)];
  into.recv(0, 1);
  out.send(1, 1);
  await Promise.all([out.waitSend(), into.waitRecv()]);
}

/** An array of `bytes` bytes with a value for each seed and index. */
export function numbered(bytes, seed) {
  const array = new Int32Array(bytes / 4);
  for (let i = 0; i < array.length; i++) array[i] = i * 7 + seed;
  return array;
}
