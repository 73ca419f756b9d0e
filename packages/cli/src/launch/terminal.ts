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
