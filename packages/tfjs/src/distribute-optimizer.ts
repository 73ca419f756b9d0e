import { DistError, type ProcessGroup } from '@allranks/collectives';
import * as tf from '@tensorflow/tfjs-core';
import { checkGroup, wrongType } from './call.js';
import {
  applyLocally,
  checkOptimizer,
  gradientsOf,
  keepLocalUpdate,
  type NamedGradients,
} from './gradients.js';
import { NOTHING, Replica } from './replica.js';
import { runSync, type Steps } from './steps.js';
import { withholdWrites } from './variables.js';

/** What {@link distributeOptimizer} adds to an optimizer. */
export interface DistributedOptimizer {
  /**
   * `minimize` for every transport, also those that cannot block the thread.
   *
   * @param f - Gives this rank's loss. It runs later, so keep its tensors until the promise has settled.
   * @param returnCost - Whether to resolve to the mean of the ranks' losses, which is then yours to dispose.
   * @param varList - The variables to train, in the same order on all ranks. The default is all trainable ones.
   */
  minimizeAsync(f: () => tf.Scalar, returnCost?: boolean, varList?: tf.Variable[]): Promise<tf.Scalar | null>;
}

const registered = (): tf.Variable[] => Object.values(tf.engine().registeredVariables);

/**
 * Makes an optimizer data-parallel, in place: `minimize` and `applyGradients` then apply the mean of the ranks'
 * gradients, and all ranks must call them equally often. This call sends nothing. The first step gives all ranks the
 * variables and the optimizer's state of rank 0. The cost that `minimize` returns is the mean too.
 *
 * - The variables are those of `varList`, or else all trainable ones. List frozen ones too if ranks may start with
 *   different values. Their names are not compared. Ranks in one thread share all variables, so give `varList` there.
 * - What the loss function of `minimize` writes to any variable is averaged. `applyGradients` keeps only the variables
 *   that it is given in step.
 * - In an optimizer of your own, `computeGradients` sees this rank's gradients and `applyGradients` the averages, so clip
 *   them there. Its state is copied if its fields hold it as those of TensorFlow.js do: in a variable, or in a list of
 *   `{ originalName, variable }`.
 *
 * Those two methods block the thread. On a transport that cannot, they throw `ERR_DIST_UNSUPPORTED` before anything is
 * sent: use {@link DistributedOptimizer.minimizeAsync} there.
 *
 * @returns The same optimizer.
 * @throws `TypeError` if it overrides `minimize`.
 * @example
 * ```ts
 * import * as tf from '@tensorflow/tfjs';
 *
 * const x = tf.variable(tf.scalar(0));
 * const optimizer = distributeOptimizer(tf.train.sgd(0.1), world);
 * for (let step = 0; step < 100; step++) optimizer.minimize(() => tf.squaredDifference(x, world.rank));
 * ```
 */
export function distributeOptimizer<T extends tf.Optimizer>(
  optimizer: T,
  group: ProcessGroup,
): T & DistributedOptimizer {
  if (typeof optimizer?.applyGradients !== 'function') {
    throw wrongType('distributeOptimizer', 'optimizer', 'an optimizer of TensorFlow.js', optimizer);
  }
  checkOptimizer('distributeOptimizer', optimizer);
  checkGroup('distributeOptimizer', group);
  const replica = new Replica(group);
  let canBlock = false;

  function block<Result>(name: string, steps: Steps<Result>): Result {
    if (replica.busy) {
      throw new DistError(
        `${name}: the last step has not ended. Wait for what minimizeAsync returned first.`,
        {
          code: 'ERR_DIST_PENDING',
        },
      );
    }
    if (!canBlock) checkCanBlock(name, group);
    canBlock = true;
    return runSync(steps);
  }

  function* minimize(
    f: () => tf.Scalar,
    returnCost = false,
    varList?: tf.Variable[],
  ): Steps<tf.Scalar | null> {
    const call = replica.call('minimize');
    const variables = call.attempt(() => {
      if (varList == null) return registered().filter(({ trainable }) => trainable);
      if (Array.isArray(varList) && varList.every((each) => each instanceof tf.Variable)) return varList;
      throw wrongType('minimize', 'varList', 'a list of variables', varList);
    });
    const trainee = yield* replica.align(
      call,
      variables && { optimizer, variables: [...new Set(variables)] },
    );
    const average = yield* replica.average(call, trainee, () => {
      const { result, written } = withholdWrites(registered(), () => {
        const { value, gradients } = gradientsOf(optimizer, f, trainee.variables);
        return { means: [value.dataSync()[0]], gradients };
      });
      return { ...result, written, samples: 1 };
    });
    // As in TensorFlow.js, an optimizer sees the variables that have no gradient only if they were listed.
    average.apply((gradients) =>
      applyLocally(optimizer, varList ?? [...gradients.keys()], gradients, !varList),
    );
    return returnCost ? tf.scalar(average.means[0]) : null;
  }

  function* applyGradients(named: NamedGradients): Steps<void> {
    const call = replica.call('applyGradients');
    const given = call.attempt(() => {
      const entries = Array.isArray(named)
        ? named.map(({ name, tensor }) => [name, tensor] as const)
        : Object.entries(named);
      return new Map(entries.map(([name, tensor]) => [variableFor(name, tensor), tensor?.dataSync()]));
    });
    const trainee = yield* replica.align(call, given && { optimizer, variables: [...given.keys()] });
    const gradients = new Map([...(given ?? [])].filter(([, values]) => values));
    const average = yield* replica.average(call, trainee, () => ({ ...NOTHING, samples: 1, gradients }));
    average.apply((means) => applyLocally(optimizer, trainee.variables, means, !Array.isArray(named)));
  }

  keepLocalUpdate(optimizer);
  const methods: Pick<tf.Optimizer, 'minimize' | 'applyGradients'> & DistributedOptimizer = {
    minimize: (...args) => block('minimize', minimize(...args)),
    minimizeAsync: (...args) => replica.enqueue(minimize(...args)),
    applyGradients: (named) => block('applyGradients', applyGradients(named)),
  };
  return Object.assign(optimizer, methods);
}

function variableFor(name: string, gradient: tf.Tensor | null): tf.Variable {
  const variable = tf.engine().registeredVariables[name];
  if (!(variable instanceof tf.Variable))
    throw new RangeError(`applyGradients: there is no variable '${name}'`);
  if (gradient) tf.util.assertShapesMatch(gradient.shape, variable.shape, `applyGradients: for '${name}':`);
  return variable;
}

/** Only `runSync` refuses before it has sent anything. */
function checkCanBlock(name: string, group: ProcessGroup): void {
  try {
    group.prepare('barrier').runSync();
  } catch (cause) {
    if (!(cause instanceof DistError) || cause.code !== 'ERR_DIST_UNSUPPORTED') throw cause;
    throw new DistError(
      `${name} must block the thread, which '${group.backend}' cannot. ` +
        'Use `await optimizer.minimizeAsync(...)`, or a native transport.',
      { code: cause.code, cause },
    );
  }
}
