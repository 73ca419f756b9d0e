import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Names } from '../backend/group-state.js';
import { findNamesWith } from '../group/names.js';
import { HAS_HOOKS, type OwnBusiness, type Resource } from './own-business.js';

/** On whose behalf code runs. It passes to all that the code starts. */
export interface Scope {
  readonly names: Names | undefined;
  readonly business: OwnBusiness;
  /** Whether it is a rank's own code, and not the library's. */
  readonly isOwn: boolean;
}

let storage: AsyncLocalStorage<Scope> | undefined;
const watched = new Set<OwnBusiness>();
let unhook: (() => void) | undefined;

function watchedScope(): Scope | undefined {
  const scope = storage!.getStore();
  return scope && watched.has(scope.business) ? scope : undefined;
}

function onPromise(promise: Promise<unknown>, parent: Promise<unknown> | undefined): void {
  const scope = watchedScope();
  if (scope?.isOwn) scope.business.notePromise(promise, parent, onPromise);
  else scope?.business.noteLibraryPromise(promise);
}

function onResource(id: number, type: string, _trigger: number, resource: object): void {
  const scope = type === 'PROMISE' ? undefined : watchedScope();
  if (scope?.isOwn) scope.business.noteResource(id, type, resource as Resource);
}

function hook(): () => void {
  const { AsyncLocalStorage, createHook } = process.getBuiltinModule('node:async_hooks');
  storage ??= new AsyncLocalStorage();
  findNamesWith(() => storage!.getStore()?.names);
  if (!HAS_HOOKS) return () => {};
  const after = (id: number) => {
    for (const business of watched) business.noteCallback(id);
  };
  const resources = createHook({ init: onResource, after }).enable();
  const unhookPromises = process.getBuiltinModule('node:v8').promiseHooks.createHook({
    init: onPromise,
    before(promise) {
      for (const business of watched) business.noteJob(promise);
    },
    settled(promise) {
      for (const business of watched) business.noteSettled(promise);
    },
  });
  return () => {
    unhookPromises();
    resources.disable();
    // Before Node.js 24 it has hooks of its own.
    storage!.disable();
  };
}

/**
 * Reports what runs in scopes with this business, until the function that it gives is called. The hooks slow every
 * promise of the thread, so they go with the last run.
 */
export function watch(business: OwnBusiness): () => void {
  if (watched.add(business).size === 1) unhook = hook();
  return () => {
    if (watched.delete(business) && watched.size === 0) unhook!();
  };
}

/** After its run it only calls back, since entering a scope would bring the hooks back. */
export function inScope<T>(scope: Scope, callback: () => T): T {
  return watched.has(scope.business) ? storage!.run(scope, callback) : callback();
}
