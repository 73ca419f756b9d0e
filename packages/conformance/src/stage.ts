import { setTimeout as sleep } from 'node:timers/promises';
import type { ConnectOptions, Context, ContextOptions, Device, WaitOptions } from '@allranks/core';
import type { Settings } from './options.js';

/** Cases by the behaviour that they check. */
export type Cases = Record<string, (stage: Stage) => Promise<void>>;

/** What one case runs on. It closes whatever the case made. */
export class Stage {
  /** The size of a large message. It is odd, so that it ends in the middle of any chunk or word. */
  readonly large: number;
  /** The milliseconds of a wait that is meant to run out. */
  readonly moment: number;
  readonly #cleanups: (() => unknown)[] = [];
  #cleared = false;

  constructor(readonly settings: Settings) {
    this.large = 2 * Math.ceil(4 * 2 ** 20 * settings.sizeScale) + 1027;
    this.moment = 50 * settings.timeScale;
  }

  count(usual: number): number {
    return Math.max(8, Math.ceil(usual * this.settings.sizeScale));
  }

  pause(moments = 1): Promise<void> {
    return sleep(moments * this.moment);
  }

  async device(): Promise<Device> {
    const device = await this.settings.createDevice();
    this.defer(() => device.close());
    return device;
  }

  /** Throws if the case has run out of time, so that it goes no further. */
  defer(cleanup: () => unknown): void {
    if (!this.#cleared) this.#cleanups.push(cleanup);
    else {
      Promise.resolve()
        .then(cleanup)
        .catch(() => {});
      throw new Error('The case is over');
    }
  }

  /** A context on a device of its own, unless one is given. */
  async context(rank: number, size: number, options: ContextOptions = {}, device?: Device): Promise<Context> {
    const timeout = this.settings.timeLimit;
    return (device ?? (await this.device())).createContext(rank, size, { timeout, ...options });
  }

  async contexts(size: number, options: ContextOptions = {}, device?: Device): Promise<Context[]> {
    const contexts: Context[] = [];
    for (let rank = 0; rank < size; rank++) contexts.push(await this.context(rank, size, options, device));
    return contexts;
  }

  /** Connected contexts, each on a device of its own. */
  async mesh(size: number, options?: ConnectOptions): Promise<Context[]> {
    return connectAll(await this.contexts(size), options);
  }

  async clear(): Promise<void> {
    this.#cleared = true;
    await Promise.all(this.#cleanups.map(async (cleanup) => cleanup()));
  }
}

export const pairOf = (context: Context, peer: number) => context.getPair(peer) ?? context.createPair(peer);

/** Connects one end of the pair between two contexts. */
export function connect(from: Context, to: Context, options?: ConnectOptions): Promise<void> {
  return pairOf(from, to.rank).connect(pairOf(to, from.rank).address().bytes(), options);
}

export async function connectAll(contexts: Context[], options?: ConnectOptions): Promise<Context[]> {
  const others = (from: Context) => contexts.filter((to) => to !== from);
  await Promise.all(contexts.flatMap((from) => others(from).map(async (to) => connect(from, to, options))));
  return contexts;
}

export async function send(
  from: Context,
  to: number,
  slot: number,
  data: ArrayBufferView,
  options?: WaitOptions,
) {
  const buffer = from.createUnboundBuffer(data);
  buffer.send(to, slot);
  return buffer.waitSend(options);
}

export async function receive(
  at: Context,
  from: number | readonly number[],
  slot: number,
  size: number,
  options?: WaitOptions,
) {
  const data = new Uint8Array(size);
  const buffer = at.createUnboundBuffer(data);
  buffer.recv(from, slot);
  return { source: await buffer.waitRecv(options), data };
}
