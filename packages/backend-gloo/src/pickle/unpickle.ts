import { Budget, type Collisions } from './budget.js';
import { MOST_DEPTH, PickleError } from './limits.js';
import { dtypeOf, restoreArray, restoreScalar, type Stored } from './numpy.js';
import { Call, Container, damaged, Global, type Node, parse } from './parse.js';

/** All that a pickle may name. numpy 2 has moved `core` to `_core`. */
const KNOWN =
  /^(?:builtins\.(bytearray)|numpy\.(ndarray|dtype)|numpy\._?core\.(?:multiarray\.(_reconstruct|scalar)|numeric\.(_frombuffer)))$/;

function admit(name: string): string {
  const known = KNOWN.exec(name)?.slice(1).find(Boolean);
  if (known) return known;
  if (/^torch\.(_utils|_tensor)\._rebuild_/.test(name)) {
    throw new PickleError(
      'it holds a torch.Tensor. Send tensor.detach().numpy(), or pass the tensor to a collective',
    );
  }
  throw new PickleError(
    `it holds a Python ${name.replace(/^builtins\./, '')}. Only None, bool, int, float, str, bytes, list, tuple, ` +
      'dict, set and numpy arrays can be read',
  );
}

const itemsOf = (node: Node | undefined): readonly Node[] => (node instanceof Container ? node.items : []);

function readDtype(node: Node): Pick<Stored, 'type' | 'bigEndian'> {
  const [code, order] =
    node instanceof Call && node.name === 'dtype'
      ? [node.args[0], itemsOf(node.state)[1]]
      : [node, undefined];
  if (typeof code !== 'string' || code === '') throw damaged();
  return { type: dtypeOf(code.slice(0, 20).replace(/^</, '')), bigEndian: order === '>' };
}

/** Turns the nodes of one pickle into values. What Python shares is shared here, so cycles are kept too. */
class Converter {
  readonly #made = new Map<Node, unknown>();

  constructor(private readonly budget: Budget) {}

  convert(node: Node, depth: number): unknown {
    if (typeof node !== 'object' || node === null) return node;
    if (this.#made.has(node)) return this.#made.get(node);
    if (node instanceof Global)
      throw new PickleError(`it holds the Python class or function ${node.name} itself`);
    if (node instanceof Container) return this.#container(node, depth);
    const value = node instanceof Call ? this.#call(node) : this.#buffer(node);
    this.#made.set(node, value);
    return value;
  }

  #container(node: Container, depth: number): unknown {
    if (depth >= MOST_DEPTH) throw new PickleError(`its containers are nested over ${MOST_DEPTH} deep`);
    const { kind, items } = node;
    const inner = (item: Node) => this.convert(item, depth + 1);
    const siblings: Collisions = new Map();
    const keyOf = (item: Node) => {
      this.budget.key(item, siblings);
      return inner(item);
    };
    const begin = <T>(value: T) => {
      this.#made.set(node, value);
      return value;
    };
    if (kind === 'set') {
      const set = begin(new Set());
      for (const item of items) set.add(keyOf(item));
      return set;
    }
    if (kind !== 'dict') {
      const list = begin<unknown[]>([]);
      for (const item of items) list.push(inner(item));
      return kind === 'tuple' ? Object.freeze(list) : list;
    }
    const dict = begin(items.every((item, at) => at % 2 === 1 || typeof item === 'string') ? {} : new Map());
    for (let at = 0; at < items.length; at += 2) {
      const [key, value] = [keyOf(items[at]), inner(items[at + 1])];
      if (dict instanceof Map) dict.set(key, value);
      // An assignment would take the key `__proto__` for the prototype.
      else
        Object.defineProperty(dict, key as string, {
          value,
          writable: true,
          enumerable: true,
          configurable: true,
        });
    }
    return dict;
  }

  #call({ name, args, state }: Call): unknown {
    switch (name) {
      case 'bytearray':
        return this.#buffer(args[0] ?? Buffer.alloc(0));
      case 'scalar':
        return restoreScalar(this.#stored([], args[0], args[1], false));
      case 'ndarray':
        return restoreArray(this.#stored(itemsOf(args[0]), args[1], args[2], false));
      case '_frombuffer': {
        const axes = args[4] ? itemsOf(args[4]) : undefined;
        return restoreArray({ ...this.#stored(itemsOf(args[2]), args[1], args[0], args[3] === 'F'), axes });
      }
      case '_reconstruct': {
        const [, shape, dtype, fortran, bytes] = itemsOf(state);
        return restoreArray(this.#stored(itemsOf(shape), dtype, bytes, fortran === true));
      }
      default:
        throw new PickleError(`it holds a Python numpy.${name} outside an array`);
    }
  }

  #stored(shape: readonly Node[], dtype: Node, bytes: Node, fortran: boolean): Stored {
    this.budget.spend(shape.length);
    return { ...readDtype(dtype), shape, bytes: this.#counted(bytes), fortran };
  }

  #buffer(node: Node): Buffer {
    return Buffer.from(new Uint8Array(this.#counted(node)).buffer);
  }

  #counted(node: Node): Buffer {
    if (!Buffer.isBuffer(node)) throw damaged();
    this.budget.copy(node.length);
    return node;
  }
}

/**
 * Reads a pickle of plain data, and runs none of its code. The value shares no memory with the pickle.
 *
 * @throws {@link PickleError}
 */
export function unpickle(pickle: Uint8Array): unknown {
  const budget = new Budget();
  return new Converter(budget).convert(parse(pickle, budget, admit), 0);
}
