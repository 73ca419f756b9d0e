import type { Backend } from './backend.js';
import type { Transport } from './transport.js';

interface RegistryState {
  readonly transports: Map<string, Transport>;
  readonly searchPaths: Set<string>;
  backends?: Map<string, Backend>;
  packages?: Map<string, () => Promise<unknown>>;
}

// Under a global symbol, so that all installed copies of this package share it. Its shape may only grow.
const shared = globalThis as Record<symbol, RegistryState | undefined>;
const KEY = Symbol.for('allranks.registry');
shared[KEY] ??= { transports: new Map(), searchPaths: new Set() };
const state = shared[KEY];
state.backends ??= new Map();
state.packages ??= new Map();

export const { transports, searchPaths, backends, packages } = state;
