import {
  type BackendGroup,
  type Call,
  type Capabilities,
  type Channel,
  type CollectiveCall,
  ELEMENT_SIZES,
  type Executor,
  type Failure,
  type GroupIdentity,
  type PeerTraffic,
  type PreparedCall,
  type PreparedRange,
  type Schedule,
  type Store,
  type SurvivorOptions,
  type Ticket,
} from '@allranks/core';
import { hasEvenBlocks } from '../algorithms/algorithm.js';
import { digest } from '../call/digest.js';
import { shortestIn } from '../call/length-class.js';
import { combinerOf } from '../call/reduce-op.js';
import type { Network } from '../recovery/probe.js';
import { Recovery } from '../recovery/recovery.js';
import type { Collective, Request, Topology } from '../schedule/request.js';
import { commonLength, fitTo } from '../selection/build-schedule.js';
import { CATALOGUE } from '../selection/catalogue.js';
import { planRequest } from '../selection/index.js';
import type { Users } from '../work/users.js';
import { explain } from './explain.js';
import { signatureOf } from './signature.js';

/** What a group shares with its subgroups. The context has a number for each rank of the world, connected or not. */
export interface Connections extends Network {
  /** The transports in order of preference, with commas. */
  readonly transports: string;
  readonly store: Store;
  readonly users: Users;
  topologyOf(ranks: readonly number[]): Topology;
}

const CAPABILITIES: Capabilities = {
  collectives: Object.keys(CATALOGUE) as Collective[],
  lists: true,
  algorithms: Object.fromEntries(
    Object.entries(CATALOGUE).map(([collective, algorithms]) => [
      collective,
      algorithms.map(({ name, applies }) => ({ name, evenBlocks: applies === hasEvenBlocks })),
    ]),
  ),
};

function callOf(call: CollectiveCall, algorithmIndex: number, chunkBytes: number, countedBlocks = 0): Call {
  const signature = signatureOf(call, algorithmIndex, digest([chunkBytes, call.agreed], 4));
  return { elementType: call.elementType, combiner: combinerOf(call.op), signature, countedBlocks };
}

/** A group of the built-in backend: it turns each call into a schedule, and runs that on a channel. */
export class BuiltinGroup implements BackendGroup {
  readonly name: string;
  readonly capabilities = CAPABILITIES;
  readonly hosts: readonly number[];
  readonly store: Store;
  readonly send: Channel['send'];
  readonly recv: Channel['recv'];
  readonly recvUnsized: Channel['recvUnsized'];
  readonly abort: Channel['abort'];
  readonly abortNext: Channel['abortNext'];
  readonly cancel: Executor['cancel'];
  readonly block: Executor['block'];
  readonly allocate: Executor['allocate'];
  readonly willFill: Executor['willFill'];
  readonly explain = explain;
  protected readonly channel: Channel;
  protected readonly executor: Executor;
  readonly #topology: Topology;
  #recovery: Recovery | undefined;

  constructor(
    private readonly connections: Connections,
    protected readonly group: GroupIdentity,
  ) {
    const { executor } = connections;
    const channel = executor.openChannel(group.id, group.ranks);
    this.executor = executor;
    this.channel = channel;
    this.#topology = connections.topologyOf(group.ranks);
    this.name = connections.transports;
    this.hosts = this.#topology.hosts;
    this.store = connections.store;
    this.send = channel.send.bind(channel);
    this.recv = channel.recv.bind(channel);
    this.recvUnsized = channel.recvUnsized?.bind(channel);
    this.abort = channel.abort.bind(channel);
    this.abortNext = channel.abortNext?.bind(channel);
    this.cancel = executor.cancel.bind(executor);
    this.block = executor.block?.bind(executor);
    this.allocate = executor.allocate?.bind(executor);
    this.willFill = executor.willFill?.bind(executor);
    connections.users.enter();
  }

  prepare(call: CollectiveCall): PreparedCall {
    const request = this.#requestOf(call);
    const { algorithmIndex, chunkBytes, schedule } = planRequest(request);
    return this.compile(fitTo(request, schedule), callOf(call, algorithmIndex, chunkBytes));
  }

  prepareRange(call: CollectiveCall): PreparedRange | undefined {
    const request = this.#requestOf(call);
    const length = commonLength(request);
    if (!this.executor.shortens || length === 0) return undefined;
    const { algorithmIndex, chunkBytes, schedule } = planRequest(request);
    const longest = schedule.block ?? length;
    const blocks = call.count / length;
    const count = blocks * longest;
    // An executor changes only the count's low word.
    if (count >= 2 ** 32) return undefined;
    const widest = callOf({ ...call, count }, algorithmIndex, chunkBytes, call.uneven ? 0 : blocks);
    const shortest = schedule.block === undefined ? length : shortestIn(longest);
    return { ...this.compile(schedule, widest), shortest, longest };
  }

  #requestOf(call: CollectiveCall): Request {
    const { op } = call;
    // Field by field, because V8 spreads objects slowly.
    return {
      collective: call.collective,
      rank: this.group.rank,
      size: this.group.ranks.length,
      root: call.root,
      elementSize: ELEMENT_SIZES[call.elementType],
      inputs: call.inputs,
      outputs: call.outputs,
      coalesced: call.coalesced,
      exclusive: call.exclusive,
      uneven: call.uneven,
      scale: op === 'avg' ? 'average' : op === 'premulSum' ? 'premultiply' : undefined,
      algorithm: call.algorithm,
      topology: this.#topology,
    };
  }

  protected compile(schedule: Schedule, call: Call): Required<PreparedCall> {
    const plan = this.channel.compile(schedule, call);
    const run = this.channel.run.bind(this.channel, plan);
    const bind: PreparedCall['bind'] = (...args) => this.channel.bind?.(plan, ...args);
    return { weight: schedule.steps.length, run, bind, release: () => plan.release() };
  }

  failure(): Failure | undefined {
    return this.channel.failure();
  }

  drive(ticket: Ticket): void {
    this.executor.drive(ticket);
  }

  subgroup(group: GroupIdentity): BackendGroup {
    return new (this.constructor as typeof BuiltinGroup)(this.connections, group);
  }

  abortSubgroup(id: number, ranks: readonly number[], reason: string): void {
    // A channel with a lost member fails at once and tells nobody, and the subgroup may not hold that member.
    const lost = new Set(this.executor.losses().map((loss) => loss.ranks[0]?.rank));
    lost.delete(this.group.ranks[this.group.rank]);
    const living = ranks.filter((rank) => !lost.has(rank));
    const channel = this.executor.openChannel(id, living);
    channel.abort(reason);
    channel.close();
  }

  survivors(options: SurvivorOptions): Promise<number[]> {
    this.#recovery ??= new Recovery(this.group, this.channel, this.connections);
    return this.#recovery.survivors(options);
  }

  holdTimeouts(): () => Promise<void> {
    const { users } = this.connections;
    users.enter();
    this.executor.holdTimeouts(true);
    return () => {
      this.executor.holdTimeouts(false);
      return users.leave();
    };
  }

  traffic(peer: number): PeerTraffic {
    return this.executor.traffic(this.group.ranks[peer]);
  }

  close(): Promise<void> {
    this.#recovery?.close();
    this.channel.close();
    return this.connections.users.leave();
  }
}
