/** One of a process's two output streams. */
export type StreamName = 'stdout' | 'stderr';

let previous: Promise<unknown> = Promise.resolve();

/**
 * Writes to this process's output, and resolves when the bytes have left or cannot. Writes take turns
 * across both streams, because two half-finished writes to one pipe (`2>&1`) would mix their lines.
 */
export async function print(stream: StreamName, data: string | Uint8Array): Promise<void> {
  previous = previous.then(() => new Promise((resolve) => process[stream].write(data, resolve)));
  await previous;
}

/** Says something in the launcher's own name. */
export function announce(message: string): Promise<void> {
  return print('stderr', `allranks: ${message}\n`);
}

const PATIENCE_MS = 10_000;

/** Passes a wait through, and says once what it is for if it takes long. */
export async function announceIfSlow<T>(
  wait: Promise<T>,
  awaited: () => string | Promise<string>,
): Promise<T> {
  let waiting = true;
  const speak = async () => {
    const text = await awaited();
    if (waiting) await announce(`waiting for ${text} (${PATIENCE_MS / 1000} s so far).`);
  };
  // Whatever keeps it from knowing ends the wait too.
  const timer = setTimeout(() => speak().catch(() => {}), PATIENCE_MS);
  try {
    return await wait;
  } finally {
    waiting = false;
    clearTimeout(timer);
  }
}
