// From a call to what torch does for it.
import { type Block, type CollectiveCall, ELEMENT_SIZES } from '@allranks/core';
import { barrier, monitoredBarrier } from '../algorithms/barriers.js';
import { allGather, allToAll, broadcast, gather, scatter } from '../algorithms/movement.js';
import { type Kernels, type Reduction, reductionOf } from '../algorithms/reduction.js';
import { allReduce, reduce } from '../algorithms/ring.js';
import { cut, type Routes, type Steps, scratch } from '../algorithms/route.js';
import type { Program } from './run.js';
import { unsupported } from './unsupported.js';

/** One run of a call. */
interface Operands {
  readonly routes: Routes;
  readonly inputs: readonly Uint8Array[];
  readonly outputs: readonly Uint8Array[];
  readonly call: CollectiveCall;
  readonly reduction: Reduction;
}

const copyOf = (blocks: readonly Uint8Array[]) => {
  const whole = scratch(blocks.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const block of blocks) {
    whole.set(block, at);
    at += block.length;
  }
  return whole;
};

/** Torch's `reduce_scatter` is an allReduce of each block, and its `reduce_scatter_tensor` one of them all. */
const isList = ({ inputs }: CollectiveCall) => inputs.some(({ array }) => array !== inputs[0].array);

const RUNNERS: Partial<Record<CollectiveCall['collective'], (operands: Operands) => Steps>> = {
  *allReduce({ routes, outputs: [data], reduction }) {
    const route = routes('allReduce');
    yield* allReduce(route, data, reduction);
    reduction.finish(data, route.size);
  },
  *reduce({ routes, outputs: [data], reduction, call: { root } }) {
    const route = routes('reduce');
    yield* reduce(route, route.rank === root ? data : copyOf([data]), reduction, root);
    if (route.rank === root) reduction.finish(data, route.size);
  },
  *reduceScatter({ routes, inputs, outputs: [output], reduction, call }) {
    const parts = isList(call) ? inputs.map((input) => [input]) : [inputs];
    for (const [index, blocks] of parts.entries()) {
      const route = routes('allReduce');
      const whole = copyOf(blocks);
      yield* allReduce(route, whole, reduction);
      if (parts.length === 1) output.set(cut(whole, route.size)[route.rank]);
      else if (index === route.rank) output.set(whole);
    }
    reduction.finish(output, inputs.length);
  },
  broadcast: ({ routes, outputs, call }) => broadcast(routes('broadcast'), outputs[0], call.root),
  allGather: ({ routes, inputs, outputs }) => allGather(routes('allGather'), outputs, inputs[0]),
  gather: ({ routes, inputs, outputs, call }) => gather(routes('gather'), outputs, inputs[0], call.root),
  scatter: ({ routes, inputs, outputs, call }) => scatter(routes('scatter'), outputs[0], inputs, call.root),
  allToAll({ routes, inputs, outputs, call }) {
    const inPlace = call.inputs[0].array === call.outputs[0].array;
    return allToAll(routes('allToAll'), outputs, inPlace ? inputs.map((input) => copyOf([input])) : inputs);
  },
  barrier: ({ routes, call }) =>
    call.name === 'monitoredBarrier' ? monitoredBarrier(routes) : barrier(routes('barrier')),
};

export const COLLECTIVES = Object.keys(RUNNERS) as CollectiveCall['collective'][];

/** Refuses, before anything is sent, what torch would raise an error for. */
function check({ name, collective, op, elementType, outputs }: CollectiveCall): void {
  if (op === 'avg' && elementType.includes('int')) {
    throw unsupported(name, `has no 'avg' of ${elementType}, as torch has none. Take the sum, and divide`);
  }
  if (op === 'product' && elementType.startsWith('complex')) {
    throw unsupported(name, `has no 'product' of ${elementType}, as torch has none`);
  }
  if (collective === 'allGather' && outputs.some(({ count }) => count !== outputs[0].count)) {
    throw unsupported(name, 'needs blocks of one length, as torch does. Pad them, or use allGatherObject');
  }
}

function isJoint({ collective, count }: CollectiveCall): boolean {
  if (collective === 'barrier' || collective === 'allToAll') return true;
  return count > 0 && ['allReduce', 'allGather', 'reduceScatter'].includes(collective);
}

/** Gives a function from the arrays of one run to its program. */
export function plan(
  call: CollectiveCall,
  kernels: Kernels,
): (arrays: readonly ArrayBufferView[]) => Program {
  check(call);
  const { name, collective, elementType } = call;
  const size = ELEMENT_SIZES[elementType];
  const reduction = reductionOf(kernels, call);
  const tags =
    name === 'monitoredBarrier' ? 2 : collective === 'reduceScatter' && isList(call) ? call.inputs.length : 1;
  const joint = isJoint(call);
  return (given) => {
    const arrays = [...given];
    const bytesAt = ({ array, offset, count }: Block) =>
      count === 0
        ? new Uint8Array(0)
        : new Uint8Array(arrays[array].buffer, arrays[array].byteOffset + offset * size, count * size);
    function* steps(routes: Routes): Steps {
      const [inputs, outputs] = [call.inputs.map(bytesAt), call.outputs.map(bytesAt)];
      yield* RUNNERS[collective]!({ routes, inputs, outputs, call, reduction });
    }
    return { tags, joint, steps };
  };
}
