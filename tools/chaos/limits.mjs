// The ways in which a rank gives up on a call.

const ABORTS = {
  before: (abort) => abort(),
  atOnce: queueMicrotask,
  nextTurn: setImmediate,
  soon: (abort) => setTimeout(abort, 1),
};

/**
 * Makes a call with a timeout or a signal, or with neither by the chance `patient`. Gives `{ result }`, or
 * nothing if that limit has ended the call. Any other failure is thrown.
 */
export async function attempt(call, random, patient) {
  const controller = new AbortController();
  const options = {};
  if (!random.chance(patient)) {
    if (random.chance(0.5)) options.timeout = random.below(4);
    else options.signal = controller.signal;
  }
  if (options.signal) random.pick(Object.values(ABORTS))(() => controller.abort(new Error('given up')));
  try {
    return { result: await call(options) };
  } catch (error) {
    if (error === controller.signal.reason) return;
    if ('timeout' in options && error.code === 'ERR_DIST_TIMEOUT') return;
    throw error;
  }
}
