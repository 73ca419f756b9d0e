import type { Messenger } from '../../messenger.js';
import type { Address, Context, UnboundBuffer } from '../../transport.js';
import { BaseContext } from '../context/base-context.js';
import { PortableExecutor } from '../executor/executor.js';
import { encodeFrame, FrameType } from '../protocol/frame.js';
import { Loopback } from '../protocol/loopback.js';
import { Router } from '../protocol/router.js';
import { RouterMessenger } from '../protocol/router-messenger.js';
import { type Clock, keepAlive } from '../timer.js';

const NOWHERE = new Uint8Array();

/** One rank's end. Its peers are in the same thread, so there is no handshake and no heartbeat. */
class MemoryMessenger extends RouterMessenger implements Messenger {
  readonly executor: PortableExecutor;
  protected readonly router: Router;
  readonly #wires = new Map<number, Loopback>();

  constructor(
    rank: number,
    size: number,
    private readonly name: string,
    clock: Clock,
    private readonly everyone: readonly MemoryMessenger[],
  ) {
    super();
    const link = {
      name,
      need: (peer: number) => this.#wire(peer),
      ended: (peer: number) => this.#wires.get(peer)?.write(encodeFrame(FrameType.goodbye, {})),
    };
    this.router = new Router(rank, size, link, clock);
    this.executor = new PortableExecutor(this.router);
  }

  address(): Address {
    return { bytes: () => NOWHERE, toString: () => this.name };
  }

  async connect(): Promise<void> {}

  async disconnect(peer: number): Promise<void> {
    this.router.lose(peer, this.router.failure('closed', [], `its pair with rank ${peer} is closed`));
  }

  async close(): Promise<void> {
    this.router.close();
  }

  wireAll(): void {
    this.router.need([...this.everyone.keys()]);
  }

  #wire(peer: number): void {
    const { router } = this;
    const far = this.everyone[peer].router;
    this.#wires.set(peer, new Loopback(router.pair(peer), far.pair(router.rank), far.clock));
  }
}

/** Groups need its pairs only to shrink, so those are made with the first buffer. */
class MemoryContext extends BaseContext {
  #paired = false;

  override createUnboundBuffer(data: ArrayBufferView): UnboundBuffer {
    for (let peer = 0; !this.#paired && peer < this.size; peer++) {
      if (peer !== this.rank && !this.getPair(peer)) void this.createPair(peer).connect(NOWHERE);
    }
    this.#paired = true;
    return super.createUnboundBuffer(data);
  }
}

/**
 * Gives a connected context for each clock, on the portable executor and with no I/O. It is what `runLocal` runs on,
 * and a program that wants groups should call that.
 *
 * @param name - What the executors call their transport.
 */
export function connectInMemory(name: string, clocks: readonly Clock[]): Context[] {
  // The timer behind it lasts, so it is made now and not in the name of the first rank that waits.
  keepAlive()();
  const messengers: MemoryMessenger[] = [];
  for (const [rank, clock] of clocks.entries()) {
    messengers.push(new MemoryMessenger(rank, clocks.length, name, clock, messengers));
  }
  for (const messenger of messengers) messenger.wireAll();
  return messengers.map((each, rank) => new MemoryContext(rank, clocks.length, each, { timeout: Infinity }));
}
