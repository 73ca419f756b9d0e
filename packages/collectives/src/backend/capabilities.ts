import type { BackendGroup, CollectiveCall } from '@allranks/core';
import type { Kind } from '../call/kinds.js';
import { unsupportedError } from '../call/wording.js';

/** Throws unless a backend has said that it runs a kind of call, and if it is given, this very call. */
export function checkCapable(backend: BackendGroup, kind: Kind, call?: CollectiveCall): void {
  const { collectives, ops, elementTypes } = backend.capabilities;
  const need = (what: string, value: string, offered: readonly string[] | undefined) => {
    if (!offered || offered.includes(value)) return;
    throw unsupportedError(
      kind.name,
      backend,
      `has no ${what} '${value}'. It has ${offered.join(', ') || 'none'}`,
    );
  };
  need('collective', kind.collective, collectives);
  if (!call || !kind.reduces) return;
  need('op', call.op, ops);
  need('reduction of the type', call.elementType, elementTypes);
}
