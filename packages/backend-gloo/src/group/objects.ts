import type { ObjectCall } from '@allranks/core';
import { broadcastPickle, gatherPickles, type PickleSteps, scatterPickles } from '../algorithms/objects.js';
import type { Routes, Steps } from '../algorithms/route.js';
import { unpickle } from '../pickle/unpickle.js';
import type { Program } from './run.js';

/** Gives the value of a rank's pickle. If there is none, the call gets the reason. */
export function valueFor(call: ObjectCall, source: number, pickle: Uint8Array): unknown {
  try {
    return unpickle(pickle);
  } catch (cause) {
    call.unreadable ??= { source, cause: cause as Error };
    return undefined;
  }
}

/** The program of an object collective, which sets the call's result. */
export function objectProgram(call: ObjectCall, own: readonly Uint8Array[]): Program {
  const { name } = call;
  const root = call.peer as number;
  const gathers = name === 'gatherObject' || name === 'allGatherObject';
  const move = (routes: Routes): PickleSteps => {
    if (gathers) return gatherPickles(routes, own, name === 'gatherObject' ? root : undefined);
    return (name === 'scatterObject' ? scatterPickles : broadcastPickle)(routes, own, root);
  };
  function* steps(routes: Routes): Steps {
    const pickles = yield* move(routes);
    const values = pickles.map((pickle, rank) => valueFor(call, gathers ? rank : root, pickle));
    call.result = !gathers ? values[0] : values.length > 0 ? values : null;
  }
  return { tags: name === 'scatterObject' ? 3 : 2, joint: gathers, steps };
}
