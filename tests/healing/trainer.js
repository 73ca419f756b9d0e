// Training whose result does not depend on the number of ranks, up to rounding.
const FEATURES = 24;
const SAMPLES = 96;

export const initialState = () => ({
  step: 0,
  model: { weights: new Float64Array(FEATURES), momentum: new Float64Array(FEATURES) },
  losses: [],
});

/** The gradient of a rank's share of a step's batch, and last its loss. */
export function gradientOf({ step, model }, { rank, size }) {
  const gradient = new Float64Array(FEATURES + 1);
  for (let sample = rank; sample < SAMPLES; sample += size) {
    const input = Array.from({ length: FEATURES }, (_, at) =>
      Math.sin((step * SAMPLES + sample + 1) * (at + 0.5)),
    );
    const error = input.reduce((sum, value, at) => sum + value * (model.weights[at] - at), 0);
    for (const [at, value] of input.entries()) gradient[at] += (error * value) / SAMPLES;
    gradient[FEATURES] += error ** 2 / SAMPLES;
  }
  return gradient;
}

/** Steps are small, so that one too many or too few shows in the end. */
export function apply(state, gradient) {
  const { weights, momentum } = state.model;
  for (const at of weights.keys()) {
    momentum[at] = 0.9 * momentum[at] + gradient[at];
    weights[at] -= 1e-4 * momentum[at];
  }
  state.losses = [...state.losses.slice(-2), gradient[FEATURES]];
  state.step++;
}

export function undisturbed(steps) {
  const state = initialState();
  while (state.step < steps) apply(state, gradientOf(state, { rank: 0, size: 1 }));
  return state;
}
