// One rank of the contract suite, in the test's process or in its own. Arguments and results can be cloned.
import { createDevice, createPortableExecutor } from '@allranks/core';
import './transports.js';

const DATA = { array: 0, offset: 0 };

export class Member {
  #channels = new Map();
  #operations = new Map();

  /** Gives the addresses of its pairs, by peer. */
  async create(backend, rank, size, options) {
    this.device = await createDevice(backend);
    this.context = this.device.createContext(rank, size, options);
    return Array.from({ length: size }, (_, peer) =>
      peer === rank ? undefined : this.context.createPair(peer).address().bytes(),
    );
  }

  async connect(addresses) {
    await Promise.all(
      addresses.map((address, peer) => address && this.context.getPair(peer).connect(address)),
    );
    this.executor = this.context.executor ?? createPortableExecutor(this.context);
  }

  open(id, ranks) {
    this.#channels.set(id, this.executor.openChannel(id, ranks));
  }

  /** Calls a method of a channel. */
  channel(id, method, ...args) {
    return this.#channels.get(id)[method](...args);
  }

  /**
   * Starts a collective on one int32, whose steps run one after the other. A step is `[kind, peer]`.
   *
   * @param options.on - An earlier operation whose array it uses, in place of one that holds `value`.
   */
  run(name, steps, { id = 1, value = 0, on, timeout = Infinity, word = 0 } = {}) {
    const channel = this.#channels.get(id);
    const list = steps.map(([kind, peer], at) => {
      return { kind, peer, source: DATA, target: DATA, count: 1, after: at === 0 ? [] : [at - 1] };
    });
    const call = { elementType: 'int32', combiner: 'sum', signature: [word, 2, 3, 4] };
    const plan = channel.compile({ steps: list, passes: 1, stride: 0, scratch: 0 }, call);
    const data = on ? this.#operations.get(on).data : Int32Array.of(value);
    this.#start(name, data, (observer) => channel.run(plan, [data], 1, timeout, observer));
  }

  /** Starts a `send` or a `recv` of `count` int32, each of which is `value` at first. */
  transfer(name, method, peer, { id = 1, value = 0, count = 1, timeout = Infinity } = {}) {
    const data = new Int32Array(count).fill(value);
    this.#start(name, data, (observer) => this.#channels.get(id)[method](data, peer, 0, timeout, observer));
  }

  #start(name, data, start) {
    const operation = { data, settled: 0 };
    operation.failure = new Promise((resolve) => {
      operation.ticket = start({
        settle(failure) {
          operation.settled++;
          resolve(failure);
        },
      });
    });
    this.#operations.set(name, operation);
  }

  cancel(name) {
    this.executor.cancel(this.#operations.get(name).ticket, 'enough');
  }

  failureOf(name) {
    return this.#operations.get(name).failure;
  }

  /** Waits for an operation. Gives its first element, or the kind of its failure and the ranks at fault. */
  async outcome(name) {
    const failure = await this.failureOf(name);
    return failure ? blamed(failure) : this.#operations.get(name).data[0];
  }

  isPending(name) {
    return this.#operations.get(name).settled === 0;
  }

  settledTwice() {
    return [...this.#operations].flatMap(([name, { settled }]) => (settled > 1 ? name : []));
  }

  losses() {
    return this.executor.losses().map(blamed);
  }

  holdTimeouts(held) {
    this.executor.holdTimeouts(held);
  }

  block(duration) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, duration);
  }

  /** From here on, nothing of the test's keeps the process alive. */
  detach() {
    process.channel.unref();
  }

  closeContext() {
    return this.context.close();
  }
}

/** Such as `died 2`. */
export const blamed = (failure) =>
  failure && [failure.kind, ...failure.ranks.map(({ rank }) => rank).sort()].join(' ');

/** The task through which a test calls the member in another process. */
export function call({ state }, method, args) {
  state.member ??= new Member();
  return state.member[method](...args);
}
