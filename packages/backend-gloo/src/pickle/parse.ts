// Runs a pickle's stack machine, on inert nodes: a call that the pickle asks for is noted, and never made.
import { type Budget, CONTAINER_UNITS, TEXT_BYTES_PER_UNIT } from './budget.js';
import { MOST_PICKLE_BYTES, PickleError } from './limits.js';
import { Op } from './opcodes.js';
import { decodeInteger, decodeText } from './scalars.js';

/** A dict's keys and values take turns in `items`. */
export class Container {
  constructor(
    readonly kind: 'list' | 'tuple' | 'dict' | 'set',
    readonly items: Node[] = [],
  ) {}
}

/** A class or function. */
export class Global {
  constructor(readonly name: string) {}
}

export class Call {
  state: Node | undefined;

  constructor(
    readonly name: string,
    readonly args: readonly Node[],
  ) {}
}

/** A Buffer is a view of the pickle. */
export type Node = null | boolean | number | bigint | string | Buffer | Container | Global | Call;

export const damaged = (): PickleError => new PickleError('the pickle is damaged');

class Machine {
  #at = 0;
  readonly #stack: Node[] = [];
  readonly #marks: number[] = [];
  readonly #memo: Node[] = [];

  constructor(
    private readonly bytes: Buffer,
    private readonly budget: Budget,
    private readonly admit: (name: string) => string,
  ) {}

  run(): Node {
    const [first, protocol] = this.#take(2);
    if (first !== Op.PROTO || protocol < 4 || protocol > 5) {
      throw new PickleError('it is not a pickle of protocol 4 or 5, which Python writes from 3.8 to 3.14');
    }
    for (let opcode = this.#number(1); opcode !== Op.STOP; opcode = this.#number(1)) {
      this.budget.spend(1);
      const made = this.#make(opcode);
      if (made === undefined) this.#change(opcode);
      else this.#stack.push(made);
      if (typeof made === 'object' && made !== null) this.budget.spend(CONTAINER_UNITS);
    }
    const result = this.#pop();
    if (this.#stack.length + this.#marks.length > 0) throw damaged();
    return result;
  }

  /** For the opcodes that give a new value. */
  #make(opcode: number): Node | undefined {
    switch (opcode) {
      case Op.NONE:
        return null;
      case Op.NEWTRUE:
      case Op.NEWFALSE:
        return opcode === Op.NEWTRUE;
      case Op.BININT1:
        return this.#number(1);
      case Op.BININT2:
        return this.#number(2);
      case Op.BININT:
        return this.#number(4) | 0;
      case Op.LONG1:
      case Op.LONG4:
        return decodeInteger(this.#onHeap(opcode === Op.LONG1 ? 1 : 4));
      case Op.BINFLOAT:
        return this.#take(8).readDoubleBE();
      case Op.SHORT_BINUNICODE:
        return this.#text(1);
      case Op.BINUNICODE:
        return this.#text(4);
      case Op.BINUNICODE8:
        return this.#text(8);
      case Op.SHORT_BINBYTES:
        return this.#take(this.#number(1));
      case Op.BINBYTES:
        return this.#take(this.#number(4));
      case Op.BINBYTES8:
      case Op.BYTEARRAY8:
        return this.#take(this.#number(8));
      case Op.EMPTY_LIST:
        return new Container('list');
      case Op.EMPTY_DICT:
        return new Container('dict');
      case Op.EMPTY_SET:
        return new Container('set');
      case Op.FROZENSET:
        return new Container('set', this.#popToMark());
      case Op.EMPTY_TUPLE:
        return new Container('tuple');
      case Op.TUPLE1:
      case Op.TUPLE2:
      case Op.TUPLE3:
        return new Container('tuple', this.#popSome(opcode - Op.TUPLE1 + 1));
      case Op.TUPLE:
        return new Container('tuple', this.#popToMark());
      case Op.STACK_GLOBAL:
        return this.#global();
      case Op.REDUCE:
        return this.#call();
      default:
        return undefined;
    }
  }

  #change(opcode: number): void {
    switch (opcode) {
      case Op.FRAME:
        this.#take(8);
        break;
      case Op.MARK:
        this.#marks.push(this.#stack.length);
        break;
      case Op.POP:
        this.#pop();
        break;
      case Op.POP_MARK:
        this.#popToMark();
        break;
      case Op.MEMOIZE:
        this.#memo.push(this.#top());
        break;
      case Op.BINGET:
      case Op.LONG_BINGET:
        this.#recall(this.#number(opcode === Op.BINGET ? 1 : 4));
        break;
      case Op.APPEND:
      case Op.APPENDS:
        this.#extend('list', opcode === Op.APPEND ? this.#popSome(1) : this.#popToMark());
        break;
      case Op.SETITEM:
      case Op.SETITEMS:
        this.#extend('dict', opcode === Op.SETITEM ? this.#popSome(2) : this.#popToMark());
        break;
      case Op.ADDITEMS:
        this.#extend('set', this.#popToMark());
        break;
      case Op.BUILD:
        this.#build(this.#pop());
        break;
      default:
        throw new PickleError(
          `the pickle has the opcode 0x${opcode.toString(16)}, which plain data does not need`,
        );
    }
  }

  #take(length: number): Buffer {
    if (length > this.bytes.length - this.#at) throw new PickleError('the pickle is cut short');
    this.#at += length;
    return this.bytes.subarray(this.#at - length, this.#at);
  }

  /** Little-endian and unsigned. */
  #number(width: number): number {
    if (width > this.bytes.length - this.#at) throw new PickleError('the pickle is cut short');
    let value = 0;
    for (let byte = width - 1; byte >= 0; byte--) value = 256 * value + this.bytes[this.#at + byte];
    this.#at += width;
    return value;
  }

  #onHeap(width: number): Buffer {
    const bytes = this.#take(this.#number(width));
    this.budget.spend(1 + bytes.length / TEXT_BYTES_PER_UNIT);
    return bytes;
  }

  #text(width: number): string {
    return decodeText(this.#onHeap(width), () => this.budget.spend(CONTAINER_UNITS));
  }

  #popSome(count: number): Node[] {
    if (this.#stack.length - count < (this.#marks.at(-1) ?? 0)) throw damaged();
    return this.#stack.splice(-count);
  }

  #pop(): Node {
    return this.#popSome(1)[0];
  }

  #top(): Node {
    if (this.#stack.length <= (this.#marks.at(-1) ?? 0)) throw damaged();
    return this.#stack[this.#stack.length - 1];
  }

  #popToMark(): Node[] {
    const mark = this.#marks.pop();
    if (mark === undefined) throw damaged();
    return this.#stack.splice(mark);
  }

  #recall(index: number): void {
    if (index >= this.#memo.length) throw damaged();
    this.#stack.push(this.#memo[index]);
  }

  #extend(kind: Container['kind'], items: Node[]): void {
    const target = this.#top();
    if (!(target instanceof Container) || target.kind !== kind || (kind === 'dict' && items.length % 2))
      throw damaged();
    if (kind !== 'list') this.budget.spend(items.length);
    for (const item of items) target.items.push(item);
  }

  #global(): Global {
    const [module, name] = this.#popSome(2);
    if (typeof module !== 'string' || typeof name !== 'string') throw damaged();
    return new Global(this.admit(`${module.slice(0, 200)}.${name.slice(0, 200)}`));
  }

  #call(): Call {
    const [callee, args] = this.#popSome(2);
    if (!(callee instanceof Global && args instanceof Container)) throw damaged();
    return new Call(callee.name, args.items);
  }

  #build(state: Node): void {
    const target = this.#top();
    if (!(target instanceof Call)) throw damaged();
    target.state = state;
  }
}

/**
 * @param admit - Is given the full name of each class or function. It throws, or gives the name to go by.
 * @throws {@link PickleError}
 */
export function parse(pickle: Uint8Array, budget: Budget, admit: (name: string) => string): Node {
  if (pickle.length > MOST_PICKLE_BYTES) throw new PickleError(`it has over ${MOST_PICKLE_BYTES} bytes`);
  return new Machine(Buffer.from(pickle.buffer, pickle.byteOffset, pickle.length), budget, admit).run();
}
