import { fullModel } from './calls.js';

const PARAMETERS = ['alpha', 'beta', 'gamma'];

/**
 * Finds the machine that minimises the squared logarithms of modelled over measured time, so that a point
 * of microseconds counts as much as one of seconds.
 *
 * @param {import('./calls.js').Point[]} points
 * @param {number} [cores] The cores that the measured ranks shared.
 * @returns {import('./simulate.js').Machine}
 */
export function fit(points, cores) {
  if (points.length < PARAMETERS.length || !points.every(({ microseconds }) => microseconds > 0)) {
    throw new RangeError(`A fit needs at least ${PARAMETERS.length} points, each with a positive time.`);
  }
  const models = points.map(fullModel);
  const errorOf = (machine) =>
    points.reduce((sum, point, index) => sum + Math.log(models[index](machine) / point.microseconds) ** 2, 0);

  // The model is only piecewise smooth, so this is a pattern search. Beta and gamma can nearly stand in for
  // each other, and the last two directions follow that valley.
  const axes = PARAMETERS.flatMap((name) => [{ [name]: 1 }, { [name]: -1 }]);
  const directions = [...axes, { beta: 0.2, gamma: -1 }, { beta: -0.2, gamma: 1 }];
  let best = { alpha: 5, beta: 2e-4, gamma: 1e-4, cores };
  let least = errorOf(best);
  for (let factor = 4; factor > 1.002; ) {
    const before = least;
    for (const direction of directions) {
      const trial = { ...best };
      for (const [name, power] of Object.entries(direction)) trial[name] *= factor ** power;
      const error = errorOf(trial);
      if (error < least) [best, least] = [trial, error];
    }
    if (least > before * 0.9999 - 1e-12) factor = Math.sqrt(factor);
  }
  return best;
}
