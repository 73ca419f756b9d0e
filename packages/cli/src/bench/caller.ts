import type { ProcessGroup } from '@allranks/collectives';
import type { Collective } from './cell.js';
import type { ScalarFormat, Scalars } from './scalars.js';

/** The methods of a group that are timed. */
export type Method = Exclude<Collective, 'varying' | 'pingPong'> | 'send' | 'recv';

/** A call with all its arguments. */
export type Call = () => unknown;

/** A way to use a group: where arrays come from, and how calls are made. */
export interface Caller {
  /** Whether a call has finished when it returns. Otherwise it is awaited. */
  readonly blocks: boolean;
  /** Gives a zeroed array. All ranks call it alike. */
  allocate(type: ScalarFormat['Array'], length: number): Promise<Scalars>;
  bind(method: Method, ...args: unknown[]): Call;
}

/** Ordinary arrays, and the group's own methods. */
export function plainCaller(world: ProcessGroup): Caller {
  return {
    blocks: false,
    allocate: async (type, length) => new type(length),
    bind: (method, ...args) => (world[method] as (...args: unknown[]) => unknown).bind(world, ...args),
  };
}
