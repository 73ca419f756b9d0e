import { SizeError } from '../algorithms/objects.js';
import type { Reduction } from '../algorithms/reduction.js';
import type { Posted, Route, Routes, Steps } from '../algorithms/route.js';
import type { Mesh } from '../connect/mesh.js';
import { slotOf, TAGS } from '../wire/slots.js';
import { ARRAY_LOST, type Fault, holds, type Incoming, type Outgoing } from '../wire/transfer.js';

/** One transfer of a collective. */
class Part implements Posted, Outgoing, Incoming {
  done = false;
  readonly exact = true;
  readonly length: number;
  /** The start of an element that a piece has cut through. */
  #split: Uint8Array | undefined;

  constructor(
    private readonly run: Run,
    readonly peer: number,
    public bytes: Uint8Array,
    readonly reduction?: Reduction,
  ) {
    this.length = bytes.length;
  }

  begin(length: number): void {
    if (length === this.length) return;
    const detail = `the peer sends ${length} bytes where this rank expects ${this.length}`;
    this.run.fail({ kind: 'mismatch', ranks: [this.run.rank, this.peer], detail });
  }

  take(piece: Uint8Array, offset: number): void {
    if (this.run.ended) return;
    if (!holds(this.bytes, this.length))
      this.run.fail({ kind: 'aborted', ranks: [this.run.rank], detail: ARRAY_LOST });
    else if (this.reduction) this.#fold(this.reduction, piece, offset);
    else this.bytes.set(piece, offset);
  }

  settle(fault?: Fault): void {
    this.done = true;
    if (fault) this.run.fail(fault);
    else this.run.finished(this);
  }

  #fold({ elementSize, fold }: Reduction, piece: Uint8Array, offset: number): void {
    const into = (at: number, elements: Uint8Array) =>
      fold(this.bytes.subarray(at, at + elements.length), elements);
    const carried = offset % elementSize;
    const head = Math.min(piece.length, (elementSize - carried) % elementSize);
    if (head > 0) {
      this.#split!.set(piece.subarray(0, head), carried);
      if (carried + head === elementSize) into(offset - carried, this.#split!);
    }
    const end = piece.length - ((piece.length - head) % elementSize);
    if (end > head) into(offset + head, piece.subarray(head, end));
    if (end === piece.length) return;
    this.#split ??= new Uint8Array(elementSize);
    this.#split.set(piece.subarray(end));
  }
}

/** What the ranks of a group do in one call. */
export interface Program {
  /** How many tags it takes. */
  readonly tags: number;
  /** Whether no rank can finish before all have begun. */
  readonly joint: boolean;
  steps(routes: Routes): Steps;
}

/** Steps through a collective as its transfers finish. */
export class Run {
  ended = false;
  readonly #open = new Set<Part>();
  #steps: Steps | undefined;
  #awaited: Posted | undefined;
  #stepping = false;

  /** @param tag - The first of those that it has taken. */
  constructor(
    readonly rank: number,
    private readonly meshes: readonly Mesh[],
    private tag: number,
    private readonly onEnd: (fault?: Fault) => void,
  ) {}

  /** The ranks with which a transfer has not finished. */
  get awaitedRanks(): number[] {
    return [...new Set(Array.from(this.#open, ({ peer }) => peer))];
  }

  get isFolding(): boolean {
    return [...this.#open].some(({ reduction }) => reduction);
  }

  start(program: Program): void {
    this.#steps = program.steps(this.#routes);
    this.#advance();
  }

  fail(fault: Fault): void {
    if (this.ended) return;
    this.ended = true;
    this.onEnd(fault);
  }

  finished(part: Part): void {
    this.#open.delete(part);
    if (!this.#stepping) this.#advance();
  }

  readonly #routes: Routes = (kind): Route => {
    const tag = this.tag++ % TAGS;
    const slot = kind ? slotOf(kind, tag) : tag;
    const mesh = this.meshes[tag % this.meshes.length];
    const size = mesh.pairs.length;
    const post = (method: 'send' | 'recv') => (peer: number, bytes: Uint8Array, reduction?: Reduction) => {
      const part = new Part(this, (peer + size) % size, bytes, reduction);
      if (this.ended) return part;
      this.#open.add(part);
      mesh.use(part.peer)[method](slot, part);
      return part;
    };
    const recv = post('recv');
    return { rank: this.rank, size, send: post('send'), recv, fold: recv };
  };

  #advance(): void {
    let done: boolean | undefined;
    this.#stepping = true;
    try {
      while (!done && !this.ended && (this.#awaited?.done ?? this.#open.size === 0)) {
        const step = this.#steps!.next();
        done = step.done;
        this.#awaited = step.value ?? undefined;
      }
    } catch (error) {
      this.fail(this.#faultOf(error as Error));
    }
    this.#stepping = false;
    if (!done || this.ended) return;
    this.ended = true;
    this.onEnd();
  }

  #faultOf(error: Error): Fault {
    if (error instanceof SizeError)
      return { kind: 'mismatch', ranks: [this.rank, error.rank], detail: error.message };
    // A view of a detached buffer cannot be made, and scratch may not fit.
    if (error instanceof TypeError) return { kind: 'aborted', ranks: [this.rank], detail: ARRAY_LOST };
    return { kind: 'resources', ranks: [this.rank], detail: error.message };
  }
}
