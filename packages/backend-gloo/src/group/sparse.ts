import { ELEMENT_SIZES, type ElementType, type SparseCall } from '@allranks/core';
import type { Routes, Steps } from '../algorithms/route.js';
import { gatherRows, MOST_DIMENSIONS } from '../algorithms/sparse.js';
import type { Program } from './run.js';
import { unsupported } from './unsupported.js';

const NAME = 'allReduceSparse';

/**
 * Refuses, before anything is sent, what torch could not take part in.
 *
 * @param types - Those that torch reduces.
 */
export function sparseProgram(call: SparseCall, types: readonly ElementType[]): Program {
  const { shape, elementType } = call;
  if (!shape) throw unsupported(NAME, "needs the option shape, which it compares with torch's");
  if (shape.length > MOST_DIMENSIONS + 1) {
    throw unsupported(NAME, `has rows of at most ${MOST_DIMENSIONS} dimensions, as torch does`);
  }
  if (!types.includes(elementType) || elementType === 'float16') {
    throw unsupported(NAME, `has no sparse sum of ${elementType}, as torch has none`);
  }
  function* steps(routes: Routes): Steps {
    call.result = yield* gatherRows(routes('allGather'), call, shape!, ELEMENT_SIZES[elementType]);
  }
  return { tags: 1, joint: true, steps };
}
