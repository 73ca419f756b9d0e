import { ELEMENT_SIZES, ELEMENT_TYPES } from '../../elements.js';
import type { Plan } from '../../executor.js';
import { type Call, type Place, SCRATCH, type Schedule, type Signature, type Step } from '../../schedule.js';
import { checkInteger, checkView } from '../arguments.js';
import { checkOperation, type Kernel, kernelOf } from '../kernels/combine.js';

/** A message's slot is its pass times this, plus its number among the pass's messages to that peer. */
export const SLOTS_PER_PASS = 2 ** 22;

const PLACES: Record<Step['kind'], readonly ('source' | 'operand' | 'target')[]> = {
  send: ['source'],
  recv: ['target'],
  recvReduce: ['source', 'target'],
  copy: ['source', 'target'],
  reduce: ['source', 'operand', 'target'],
  multiply: ['source', 'target'],
  divide: ['source', 'target'],
};

export interface PlannedStep extends Step {
  readonly extent: number;
  /** The other end as a rank of the context, or -1. */
  readonly partner: number;
  /** Its number among the pass's messages in its direction with its partner. */
  readonly ordinal: number;
  /** The steps that name it in `after`. */
  readonly before: number[];
  /** Its arithmetic, if it has any. */
  readonly kernel: Kernel | undefined;
}

/** A schedule that has been checked, so that running it stays inside its memory. */
export class PortablePlan implements Plan {
  readonly steps: PlannedStep[] = [];
  readonly schedule: Omit<Schedule, 'steps'>;
  readonly call: Call;
  readonly elementSize: number;
  /** For each array, how many elements the steps reach. */
  readonly #reach = new Map<number, number>();
  readonly #kernels: Partial<Record<Step['kind'], Kernel>> = {};

  /** @param ranks - The channel's members. */
  constructor(
    schedule: Schedule,
    call: Call,
    readonly ranks: readonly number[],
    self: number,
  ) {
    const { elementType, combiner, signature } = call;
    if (!ELEMENT_TYPES.includes(elementType)) throw new TypeError(`There is no element type ${elementType}`);
    if (signature?.length !== 4) throw new TypeError('A signature has four words');
    const words = signature.map((word) => word >>> 0) as unknown as Signature;
    this.call = { elementType, combiner, signature: words };
    this.elementSize = ELEMENT_SIZES[elementType];
    this.schedule = {
      passes: checkInteger('passes', schedule.passes, 1, 2 ** 31),
      stride: checkInteger('stride', schedule.stride, 0),
      scratch: checkInteger('scratch', schedule.scratch, 0),
      divisor: schedule.divisor,
    };
    checkInteger('The number of steps', schedule.steps.length, 0, SLOTS_PER_PASS);

    const messages = new Map<string, number>();
    for (const [index, step] of schedule.steps.entries()) {
      const extent = this.#check(step, `Step ${index}`);
      const sends = step.kind === 'send';
      let [partner, ordinal] = [-1, 0];
      if (sends || step.kind === 'recv' || step.kind === 'recvReduce') {
        partner = ranks[checkInteger(`Step ${index}: peer`, step.peer, 0, ranks.length - 1)];
        if (partner === self) throw new RangeError(`Step ${index} has its own rank as its peer`);
        ordinal = messages.get(`${sends}/${partner}`) ?? 0;
        messages.set(`${sends}/${partner}`, ordinal + 1);
      }
      for (const earlier of step.after) {
        this.steps[checkInteger(`Step ${index}: after`, earlier, 0, index - 1)].before.push(index);
      }
      // All steps get one shape, which the JIT needs.
      const { kind, peer, source, operand, target, count, after } = step;
      const [buffered, kernel] = [step.buffered === true && !sends && partner >= 0, this.#kernelFor(kind)];
      this.steps.push({
        kind,
        peer,
        source,
        operand,
        target,
        count,
        after,
        buffered,
        extent,
        partner,
        ordinal,
        before: [],
        kernel,
      });
    }
  }

  #kernelFor(kind: Step['kind']): Kernel | undefined {
    const { elementType, combiner } = this.call;
    if (kind === 'reduce' || kind === 'recvReduce')
      this.#kernels.reduce ??= kernelOf(elementType, combiner!, false);
    else if (kind === 'multiply') this.#kernels.multiply ??= kernelOf(elementType, 'product', true);
    else if (kind === 'divide') this.#kernels.divide ??= kernelOf(elementType, 'quotient', true);
    return this.#kernels[kind === 'recvReduce' ? 'reduce' : kind];
  }

  /** Gives the step's extent. */
  #check(step: Step, name: string): number {
    const { elementType, combiner } = this.call;
    const { passes, stride, scratch, divisor } = this.schedule;
    if (!Object.hasOwn(PLACES, step.kind)) throw new TypeError(`${name} is of the unknown kind ${step.kind}`);
    const count = checkInteger(`${name}: count`, step.count, 0);
    const extent = checkInteger(`${name}: extent`, step.extent ?? count, 0);
    if (step.kind === 'reduce' || step.kind === 'recvReduce') checkOperation(elementType, combiner!);
    if (step.kind === 'divide') checkOperation(elementType, 'quotient', divisor);
    if (count === 0 || extent === 0) return extent;

    for (const role of PLACES[step.kind]) {
      const place: Partial<Place> = step[role] ?? {};
      const array = checkInteger(`${name}: ${role}.array`, place.array, SCRATCH);
      const offset = checkInteger(`${name}: ${role}.offset`, place.offset, 0);
      if (array === SCRATCH) {
        checkInteger(`${name}: the end of ${role} in scratch`, offset + Math.min(count, extent), 0, scratch);
        continue;
      }
      const lastPass = stride === 0 ? 0 : Math.min(passes, Math.ceil(extent / stride)) - 1;
      const end = offset + Math.min(extent, lastPass * stride + count);
      this.#reach.set(array, Math.max(end, this.#reach.get(array) ?? 0));
    }
    return extent;
  }

  /** Checks the arguments of a run, and gives the bytes of each array that the steps use. */
  bind(arrays: readonly ArrayBufferView[], factor: number): Uint8Array[] {
    if (this.#kernels.multiply) checkOperation(this.call.elementType, 'product', factor);
    const bytes: Uint8Array[] = [];
    for (const [index, elements] of this.#reach) {
      const array = arrays[index];
      if (!ArrayBuffer.isView(array)) checkView(`Array ${index}`, array);
      const size = elements * this.elementSize;
      if (array.byteLength < size) {
        throw new RangeError(
          `Array ${index} has ${array.byteLength} bytes, but the schedule reaches ${size}`,
        );
      }
      bytes[index] = new Uint8Array(array.buffer, array.byteOffset, size);
    }
    return bytes;
  }

  /** It holds nothing that the garbage collector does not free. */
  release(): void {}
}
