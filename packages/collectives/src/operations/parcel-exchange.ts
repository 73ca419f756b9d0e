import { DistMismatchError, type TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import type { AnyOptions } from '../call/any-options.js';
import { BARRIER, type Kind } from '../call/kinds.js';
import type { Received } from '../call/options.js';
import { subjectOf } from '../call/wording.js';
import type { Operation } from '../work/operation.js';
import { finished, type Steps } from '../work/task.js';
import { allToAll } from './all-to-all.js';
import { barrier } from './barrier.js';
import { withBlocks } from './blocks.js';
import { inPlace } from './in-place.js';
import { transfer } from './messages.js';
import { parcelFor, reading, room } from './parcels.js';
import type { Parcel } from './serialization.js';
import { returnSpare } from './spares.js';
import { now, type Start } from './start.js';

/** Traces do not tell a twin's messages from its group's, so they have a slot that no others use. */
const SLOT = 2 ** 47 + 1;
const NOTHING = new Uint8Array(0);

/** An array, and the rank at its other end. */
type Part = readonly [peer: number, array: TypedArray];

const hasArrays = ({ arrays }: Parcel) => arrays.length > 0;

/** Waits for steps that have all started. */
export function* all(steps: readonly Operation[]): Steps<void> {
  for (const step of steps) yield* finished(step);
}

/** Moves the parcels of one call: first the lengths of their heads, then the heads, and then the long arrays. */
export class ParcelExchange {
  /** The ranks whose parcels this rank gets, in order. */
  readonly senders: readonly number[];
  readonly #limits: Pick<AnyOptions, 'timeout' | 'signal'>;

  constructor(
    private readonly group: GroupState,
    private readonly kind: Kind,
    private readonly root: number,
    { timeout, signal }: AnyOptions,
  ) {
    const { collective } = kind;
    const everyone = collective === 'gather' && group.rank !== root ? [] : [...group.ranks.keys()];
    this.senders = collective === 'broadcast' || collective === 'scatter' ? [root] : everyone;
    this.#limits = { timeout, signal };
  }

  /**
   * Resolves to two numbers from each sender: the length of its head, and whether it has long arrays for any rank.
   *
   * @param own - What this rank gives: nothing, one parcel, or one for each rank.
   */
  announce(on: GroupState, own: readonly Parcel[]): Operation<Float64Array[]> {
    const flag = Number(own.some(hasArrays));
    const notices = own.map(({ head }) => Float64Array.of(head.length, flag));
    return this.#collective(on, notices, () => new Float64Array(2), true);
  }

  /** Gives each sender's parcel. */
  *move(own: readonly Parcel[], notices: readonly Float64Array[]): Steps<Parcel[]> {
    const { group, kind, senders } = this;
    const heads = yield* finished(
      this.#collective(
        group.objects,
        own.map(({ head }) => head),
        (index) => this.#roomFor(senders[index], notices[index][0]),
      ),
    );
    const taken = senders.map((sender, index) =>
      sender === group.rank ? this.#kept(own) : parcelFor(group, kind.name, sender, heads[index]),
    );
    // In a gather, only the root has heard from all.
    if (kind.collective !== 'gather' && notices.every((notice) => notice[1] === 0)) return taken;
    if (kind.collective === 'broadcast' || kind.collective === 'allGather')
      yield* all(this.#share(own, taken));
    else yield* this.#deal(own, taken);
    return taken;
  }

  /** Starts to send a parcel to one rank, which calls {@link receive}. */
  send({ head, arrays }: Parcel, peer: number): Operation[] {
    return [Float64Array.of(head.length), head, ...arrays].map((part) => this.#message(false, peer, part));
  }

  *receive(peer: number): Steps<Parcel> {
    const length = new Float64Array(1);
    yield* this.#fill([[peer, length]]);
    const head = this.#roomFor(peer, length[0]);
    yield* this.#fill([[peer, head]]);
    const parcel = parcelFor(this.group, this.kind.name, peer, head);
    yield* this.#fill(parcel.arrays.map((array) => [peer, array]));
    return parcel;
  }

  /** What this rank sends to itself stays where it is. */
  #kept<T>(own: readonly T[]): T {
    return own[this.group.rank] ?? own[0];
  }

  #roomFor(sender: number, length: number): Uint8Array {
    return reading(this.group, this.kind.name, sender, () => room(this.group, length));
  }

  /** Resolves to an array from each sender. */
  #collective<T extends TypedArray>(
    on: GroupState,
    sent: T[],
    roomAt: (index: number) => T,
    even = false,
  ): Operation<T[]> {
    const { group, kind } = this;
    // The two sides of an allToAll must not overlap.
    const keeper = kind.collective === 'allToAll' ? -1 : group.rank;
    const taken = this.senders.map((sender, index) => (sender === keeper ? this.#kept(sent) : roomAt(index)));
    const { timeout, signal } = this.#limits;
    const options = { timeout, signal, root: this.root, even };
    const start: Start<unknown, Operation<T[]>> = (
      _on,
      prepared,
      arrays,
      writes,
      _result,
      _options,
      shortfall,
    ) => now(on, prepared, arrays, writes, taken, options, shortfall).claim();
    if (kind.collective === 'broadcast') return inPlace(start, on, kind, taken[0], options);
    if (kind.collective === 'allToAll') return allToAll(start, on, kind, taken, sent, options);
    const [many, [single]] = kind.collective === 'scatter' ? [sent, taken] : [taken, sent];
    return withBlocks(start, on, kind, many.length > 0 ? many : null, single, undefined, options);
  }

  /** Where all ranks get all arrays, one collective moves the first of each sender, the next the second, and so on. */
  #share(own: readonly Parcel[], taken: readonly Parcel[]): Operation[] {
    const rounds = taken.reduce((most, { arrays }) => Math.max(most, arrays.length), 0);
    return Array.from({ length: rounds }, (_, round) => {
      const arrayOf = ({ arrays }: Parcel) => arrays[round] ?? NOTHING;
      return this.#collective(this.group.objects, own.map(arrayOf), (index) => arrayOf(taken[index]));
    });
  }

  /** Elsewhere only an array's two ends know of it, so it is a message, from a spare. Each rank begins with another peer. */
  *#deal(own: readonly Parcel[], taken: readonly Parcel[]): Steps<void> {
    const { rank, size } = this.group;
    const receivers = this.kind.collective === 'gather' ? [this.root] : [...own.keys()];
    const parts = (peers: readonly number[], parcels: readonly Parcel[], direction: number) => {
      const distance = (peer: number) => (direction * (peer - rank) + size) % size;
      return peers
        .flatMap((peer, index) =>
          peer === rank ? [] : parcels[index].arrays.map((array): Part => [peer, array]),
        )
        .sort(([a], [b]) => distance(a) - distance(b));
    };
    const outgoing = parts(receivers, own, 1);
    const sends = outgoing.map(([peer, array]) => this.#message(false, peer, array));
    yield* this.#fill(parts(this.senders, taken, -1));
    yield* all(sends);
    for (const [, array] of outgoing) returnSpare(array);
    yield* finished(this.#barrier());
  }

  /** A failure spares earlier collectives but no messages, so no rank may go on to another call while some travel. */
  #barrier(): Operation<void> {
    const { name } = this.kind;
    const start: Start<void, Operation<void>> = (on, { plan }, arrays, writes, result, options) =>
      on.start({ name, plan }, arrays, writes, result, options, 0, false);
    return barrier(start, this.group.objects, BARRIER, this.#limits);
  }

  *#fill(parts: readonly Part[]): Steps<void> {
    const { group, kind } = this;
    const receives = parts.map(([peer, array]) => this.#message(true, peer, array));
    for (const [index, [peer, array]] of parts.entries()) {
      const { byteLength } = (yield* finished(receives[index]))!;
      if (byteLength === array.byteLength) continue;
      const what = `rank ${group.ranks[peer]} sent ${byteLength} bytes of the ${array.byteLength} that it had announced`;
      throw new DistMismatchError(`${subjectOf(group, kind.name)} failed: ${what}.`, {
        ranks: [group.ranks[peer]],
      });
    }
  }

  #message(receives: boolean, peer: number, data: TypedArray): Operation<Received | undefined> {
    const { group, kind } = this;
    const name = `${receives ? 'recv' : 'send'} in ${kind.name}`;
    const describe = () => `${kind.name}(${receives ? 'from' : 'to'} rank ${group.ranks[peer]})`;
    const envelope = { name, describe, receives, peers: peer, tag: 0 };
    return transfer(group.objects, envelope, data, SLOT, this.#limits).claim();
  }
}
