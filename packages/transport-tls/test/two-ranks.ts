import { onTestFinished } from 'vitest';

/** Makes ranks 0 and 1 on two devices, which are closed after the test, and starts to connect them. */
export function join(devices) {
  onTestFinished(async () => void (await Promise.all(devices.map((device) => device.close()))));
  const contexts = devices.map((device, rank) => device.createContext(rank, 2, { timeout: 60_000 }));
  const pairs = contexts.map((context, rank) => context.createPair(1 - rank));
  const connecting = pairs.map((pair, rank) => pair.connect(pairs[1 - rank].address().bytes()));
  return { contexts, connecting };
}

const messageOf = (rank, length) =>
  Buffer.from(Uint8Array.from({ length }, (_, index) => (index * 31 + (index >> 8) + rank) % 251));

/** Each rank sends `messageOf(rank, length)`. Gives what each is receiving into, and the four waits. */
export function startExchange(contexts, length) {
  const received = contexts.map(() => Buffer.alloc(length, 0xff));
  const waits = contexts.flatMap((context, rank) => {
    const [input, output] = [received[rank], messageOf(rank, length)].map((data) =>
      context.createUnboundBuffer(data),
    );
    input.recv(1 - rank, 0);
    output.send(1 - rank, 0);
    return [input.waitRecv(), output.waitSend()];
  });
  return { received, waits };
}

/** Whether a message of this length crosses intact in both directions. */
export async function exchanges(contexts, length) {
  const { received, waits } = startExchange(contexts, length);
  await Promise.all(waits);
  return received.every((bytes, rank) => bytes.equals(messageOf(1 - rank, length)));
}

export const portOf = (address) => Number(/127\.0\.0\.1:(\d+)/.exec(String(address))[1]);
