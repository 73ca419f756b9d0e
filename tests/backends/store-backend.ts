// A whole backend on the public types alone. Ranks exchange everything through the store, so it is slow and short.
import { hostname } from 'node:os';
import { deserialize, serialize } from 'node:v8';
import {
  type Backend,
  type BackendGroup,
  type Block,
  type Capabilities,
  type CollectiveCall,
  combineElements,
  DistTimeoutError,
  ELEMENT_SIZES,
  type Failure,
  type GroupIdentity,
  type ObjectCall,
  type Observer,
  type PreparedCall,
  registerBackend,
  type Store,
  type StoreWaitOptions,
  type SubgroupRequest,
  type Ticket,
} from '@allranks/core';

const bytesOf = (view: ArrayBufferView) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

/** What an operation gives: for a receive, the sender and the length. */
type Receipt = readonly [source: number, byteLength: number];
const DONE: Receipt = [0, 0];

class StoreGroup implements BackendGroup {
  readonly capabilities: Capabilities = {
    collectives: ['barrier', 'broadcast', 'allReduce', 'allGather', 'gather', 'scatter'],
    ops: ['sum', 'avg', 'min', 'max', 'bor'],
    elementTypes: ['uint8', 'int32', 'bfloat16', 'float32', 'float64'],
  };
  readonly #pending = new Map<Ticket, (reason: string) => void>();
  /** By queue, its latest operation. Collectives have one queue, and so do the receives of each slot. */
  readonly #queues = new Map<string, Promise<void>>();
  readonly #counts = new Map<string, number>();
  #tickets = 0;
  #failure: Failure | undefined;

  constructor(
    readonly name: string,
    readonly store: Store,
    readonly generation: string,
    readonly hosts: readonly string[],
    protected readonly group: GroupIdentity,
  ) {}

  prepare(call: CollectiveCall): PreparedCall {
    const { collective, elementType, op, root, inputs, outputs } = call;
    const size = ELEMENT_SIZES[elementType];
    return {
      run: (arrays, _factor, timeout, observer) => {
        const view = ({ array, offset, count }: Block) =>
          bytesOf(arrays[array]).subarray(offset * size, (offset + count) * size);
        return this.exchange(
          () => inputs.map(view),
          timeout,
          observer,
          (all) => {
            for (const [index, target] of outputs.map(view).entries()) {
              if (collective === 'scatter') target.set(all[root][this.group.rank]);
              else target.set(all[collective === 'broadcast' ? root : index][0]);
              if (collective !== 'allReduce' || op === 'premulSum') continue;
              for (const [part] of all.slice(1))
                combineElements(elementType, op === 'avg' ? 'sum' : op, target, target, part);
              if (op === 'avg') combineElements(elementType, 'quotient', target, target, all.length);
            }
          },
        );
      },
    };
  }

  send(data: ArrayBufferView, peer: number, slot: number, timeout: number, observer: Observer): Ticket {
    const route = `${this.group.rank}>${peer}/${slot}`;
    const key = this.#key(`${route}/${this.#count(`sent ${route}`, 1)}`);
    return this.#start(key, [peer], timeout, observer, () =>
      this.store.set(key, bytesOf(data)).then(() => DONE),
    );
  }

  recv(
    data: ArrayBufferView,
    from: number | readonly number[],
    slot: number,
    timeout: number,
    observer: Observer,
  ): Ticket {
    return this.take(from, slot, timeout, observer, (message) => bytesOf(data).set(message));
  }

  cancel(ticket: Ticket, reason: string): void {
    this.#pending.get(ticket)?.(reason);
  }

  abort(reason: string): void {
    this.#fail(this.#own('aborted', reason));
  }

  subgroup(request: SubgroupRequest): BackendGroup {
    const hosts = request.ranks.map((rank) => this.hosts[this.group.ranks.indexOf(rank)]);
    const Group = this.constructor as typeof StoreGroup;
    return new Group(this.name, this.store, this.generation, hosts, request);
  }

  close(): void {}

  /** Every collective: each rank publishes a value, and reads those of all. */
  protected exchange<T>(own: () => T, timeout: number, observer: Observer, use: (all: T[]) => void): Ticket {
    const members = [...this.group.ranks.keys()];
    const sequence = this.#count('collectives', 1);
    const keys = members.map((rank) => this.#key(`${sequence}/${rank}`));
    return this.#start('collectives', members, timeout, observer, async (limits) => {
      await this.store.set(keys[this.group.rank], serialize(own()));
      const all = await this.store.multiGet(keys, limits);
      limits.signal?.throwIfAborted();
      use(all.map((bytes) => deserialize(bytes)));
      return DONE;
    });
  }

  protected take(
    from: number | readonly number[],
    slot: number,
    timeout: number,
    observer: Observer,
    use: (message: Buffer) => void,
  ): Ticket {
    const sources = from === -1 ? [...this.group.ranks.keys()] : [from].flat();
    const route = (source: number) => `${source}>${this.group.rank}/${slot}`;
    return this.#start(`slot ${slot}`, sources, timeout, observer, async (limits) => {
      const next = async (source: number) => {
        const key = this.#key(`${route(source)}/${this.#count(route(source), 0)}`);
        return { source, message: await this.store.get(key, limits) };
      };
      const { source, message } = await Promise.race(sources.map(next));
      limits.signal?.throwIfAborted();
      this.#count(route(source), 1);
      use(message);
      return [source, message.length];
    });
  }

  /** Runs an operation after the earlier ones of its queue, until it ends, times out or the group fails. */
  #start(
    queue: string,
    peers: number[],
    timeout: number,
    observer: Observer,
    body: (limits: StoreWaitOptions) => Promise<Receipt>,
  ): Ticket {
    const ticket = ++this.#tickets;
    const ending = new AbortController();
    const end = performance.now() + timeout;
    const alone = queue !== 'collectives';
    this.#pending.set(ticket, (reason) => ending.abort(this.#own(alone ? 'cancelled' : 'aborted', reason)));
    const run = async () => {
      const { signal } = ending;
      let failure = this.#failure;
      let receipt = DONE;
      try {
        const news = this.store.get(this.#key('failure'), { timeout: Infinity, signal });
        news.then((bytes) => ending.abort(deserialize(bytes))).catch(() => {});
        signal.throwIfAborted();
        if (!failure) receipt = await body({ timeout: Math.max(0, end - performance.now()), signal });
      } catch (error) {
        const late = {
          ...this.#own('timeout', ''),
          ranks: peers.map((peer) => ({ rank: this.group.ranks[peer] })),
        };
        if (signal.aborted) failure = signal.reason;
        else failure = error instanceof DistTimeoutError ? late : this.#own('aborted', String(error));
        if (!alone) this.#fail(failure!);
      }
      ending.abort();
      this.#pending.delete(ticket);
      observer.settle(failure, ...receipt);
    };
    this.#queues.set(queue, (this.#queues.get(queue) ?? Promise.resolve()).then(run));
    return ticket;
  }

  #fail(failure: Failure): void {
    this.#failure ??= failure;
    this.store.compareSet(this.#key('failure'), '', serialize(failure)).catch(() => {});
  }

  #own(kind: Failure['kind'], detail: string): Failure {
    const rank = this.group.ranks[this.group.rank];
    return { kind, reporter: rank, ranks: [{ rank }], detail };
  }

  #count(what: string, more: number): number {
    const before = this.#counts.get(what) ?? 0;
    this.#counts.set(what, before + more);
    return before;
  }

  #key(rest: string): string {
    return `${this.generation}/${this.group.id}/${rest}`;
  }
}

/** As a backend whose peers are not allranks: values have a format of its own, and `newGroup` sends nothing. */
class JsonGroup extends StoreGroup {
  override prepare(call: CollectiveCall): PreparedCall {
    if (call.name !== 'newGroup') return super.prepare(call);
    return {
      run(_arrays, _factor, _timeout, observer) {
        queueMicrotask(() => observer.settle(undefined, ...DONE));
        return Number.MAX_SAFE_INTEGER;
      },
    };
  }

  prepareObjects(call: ObjectCall): PreparedCall {
    const { name, peer, tag, values } = call;
    const text = JSON.stringify(values);
    const slot = 2 ** 32 + tag;
    const keep = (all: unknown[][]) => {
      const { rank } = this.group;
      if (name === 'broadcastObject') call.result = all[peer as number][0];
      else if (name === 'scatterObject') call.result = all[peer as number][rank];
      else call.result = name === 'allGatherObject' || rank === peer ? all.map(([value]) => value) : null;
    };
    return {
      run: (_arrays, _factor, timeout, observer) => {
        if (name === 'sendObject')
          return this.send(Buffer.from(text), peer as number, slot, timeout, observer);
        if (name !== 'recvObject')
          return this.exchange(
            () => text,
            timeout,
            observer,
            (all) => keep(all.map((each) => JSON.parse(each))),
          );
        return this.take(peer, slot, timeout, observer, (message) => {
          [call.result] = JSON.parse(String(message));
        });
      },
    };
  }
}

function backendOf(name: string, Group: typeof StoreGroup): Backend {
  return {
    name,
    isAvailable: () => true,
    async join(request) {
      const { rank, ranks, signal } = request;
      const store = await request.openStore();
      const arrival = await store.add(`${name}/${request.name}/arrivals`, 1);
      const generation = `${name}/${request.name}/${Math.ceil(arrival / ranks.length)}`;
      const keys = ranks.map((member) => `${generation}/host/${member}`);
      await store.set(keys[rank], hostname());
      const hosts = await store.multiGet(keys, { timeout: Infinity, signal });
      return new Group(name, store, generation, hosts.map(String), request);
    },
  };
}

registerBackend(backendOf('store', StoreGroup));
registerBackend(backendOf('json', JsonGroup));
