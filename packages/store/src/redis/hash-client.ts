import { once } from 'node:events';
import type { Backend, Mutation, Outcome } from '../backend.js';
import { onAbort, poll } from '../deadline.js';
import { messageOf } from '../system-error.js';
import { CommandQueue } from './command-queue.js';
import { type Command, type Dialling, hostOf } from './connection.js';

const LONGEST_POLL = 100;

// Each script gets the hash as KEYS[1]. Redis runs a script as one step.
const APPEND = `
  redis.call('HSET', KEYS[1], ARGV[1], (redis.call('HGET', KEYS[1], ARGV[1]) or '') .. ARGV[2])`;
const COMPARE_SET = `
  local current = redis.call('HGET', KEYS[1], ARGV[1])
  if (current or '') ~= ARGV[2] then return current or ARGV[2] end
  redis.call('HSET', KEYS[1], ARGV[1], ARGV[3])
  return ARGV[3]`;
const CHECK = `
  for _, field in ipairs(ARGV) do
    if redis.call('HEXISTS', KEYS[1], field) == 0 then return 0 end
  end
  return 1`;

/** A store whose keys are the fields of one Redis hash. */
export class HashClient implements Backend {
  readonly name: string;
  localAddress: string | undefined;
  readonly #queue: CommandQueue;
  readonly #url: URL;
  readonly #hash: string;
  readonly #alarms = new Set<() => void>();

  constructor(dialling: Dialling, hash: string) {
    this.name = dialling.name;
    this.#queue = new CommandQueue(dialling, hash);
    this.#url = dialling.url;
    this.#hash = hash;
  }

  async open(signal: AbortSignal): Promise<void> {
    const unsubscribe = onAbort(signal, () => this.close());
    try {
      await this.#queue.open();
      // A missing password, or a key of another type, shows only on the first command.
      await this.numKeys();
      this.localAddress = await this.#ownAddress();
    } catch (error) {
      this.close();
      throw error;
    } finally {
      unsubscribe();
    }
  }

  async write(mutation: Mutation): Promise<Outcome> {
    const outcome = await this.#apply(mutation);
    for (const wake of this.#alarms) wake();
    return outcome;
  }

  async read(keys: string[]): Promise<Buffer[] | undefined> {
    const values = await this.#ask<(Buffer | null)[]>(['HMGET', this.#hash, ...keys]);
    return values.includes(null) ? undefined : (values as Buffer[]).map((value) => Buffer.from(value));
  }

  async check(keys: string[]): Promise<boolean> {
    return (await this.#ask<string>(this.#script(CHECK, keys))) === '1';
  }

  async numKeys(): Promise<number> {
    return Number(await this.#ask<string>(['HLEN', this.#hash]));
  }

  whenPresent(keys: string[], signal: AbortSignal): Promise<void> {
    return poll(() => this.check(keys), LONGEST_POLL, signal, this.#alarms);
  }

  close(): void {
    this.#queue.close();
  }

  async #apply(mutation: Mutation): Promise<Outcome> {
    switch (mutation.op) {
      case 'set':
        await this.#change(['HSET', this.#hash, mutation.key, mutation.value]);
        return undefined;
      case 'multiSet': {
        const pairs = mutation.keys.flatMap((key, index) => [key, mutation.values[index]]);
        if (pairs.length > 0) await this.#change(['HSET', this.#hash, ...pairs]);
        return undefined;
      }
      case 'append':
        await this.#change(this.#script(APPEND, [mutation.key, mutation.value]));
        return undefined;
      case 'compareSet':
        return Buffer.from(
          await this.#change<Buffer>(
            this.#script(COMPARE_SET, [mutation.key, mutation.expected, mutation.desired]),
          ),
        );
      case 'deleteKey':
        return (await this.#change<string>(['HDEL', this.#hash, mutation.key])) === '1';
      case 'add':
        try {
          return BigInt(
            await this.#change<string>(['HINCRBY', this.#hash, mutation.key, String(mutation.amount)]),
          );
        } catch (error) {
          if (/not an integer|would overflow/.test(messageOf(error))) return undefined;
          throw error;
        }
    }
  }

  /** The client library keeps its socket to itself. Connecting a datagram socket picks the route and sends nothing. */
  async #ownAddress(): Promise<string | undefined> {
    const { createSocket } = process.getBuiltinModule('node:dgram');
    const { lookup } = process.getBuiltinModule('node:dns/promises');
    const server = await lookup(hostOf(this.#url)).catch(() => undefined);
    if (!server) return undefined;
    const socket = createSocket(server.family === 6 ? 'udp6' : 'udp4');
    try {
      socket.connect(Number(this.#url.port || 6379), server.address);
      await once(socket, 'connect');
      return socket.address().address;
    } catch {
      return undefined;
    } finally {
      socket.close();
    }
  }

  #script(script: string, args: Command): Command {
    return ['EVAL', script, '1', this.#hash, ...args];
  }

  #ask<T>(command: Command): Promise<T> {
    return this.#queue.send(command, false);
  }

  #change<T>(command: Command): Promise<T> {
    return this.#queue.send(command, true);
  }
}
