// Fits a line by gradient descent. Half way, a rank is killed: the others go on, and the launcher replaces it.
//
//   npx allranks run -n 4 --replace 1 examples/recovery.js
import { setTimeout as sleep } from 'node:timers/promises';
import { runElastic } from 'allranks';

const STEPS = 200;
const points = Array.from({ length: 1200 }, (_, index) => {
  const x = index / 600 - 1;
  return { x, y: 3 * x + 2 };
});

/** This rank's part of the gradient. The points are dealt out by the group as it is now. */
function gradientOf([slope, offset], { rank, size }) {
  const gradient = new Float64Array(2);
  for (let index = rank; index < points.length; index += size) {
    const { x, y } = points[index];
    const error = slope * x + offset - y;
    gradient[0] += (error * x) / points.length;
    gradient[1] += error / points.length;
  }
  return gradient;
}

const state = { step: 0, weights: new Float64Array(2) };

// The function starts again whenever the ranks change, with `state` as it was at the last commit.
await runElastic({ state }, async ({ group, commit }) => {
  if (group.rank === 0) console.log(`ranks ${group.ranks.join(', ')} go on from step ${state.step}`);
  const isVictim = group.size > 1 && group.ranks[group.rank] === 0;
  while (state.step < STEPS) {
    if (isVictim && state.step === STEPS / 2) process.kill(process.pid, 'SIGKILL');
    const gradient = await group.allReduce(gradientOf(state.weights, group));
    for (const [index, slope] of gradient.entries()) state.weights[index] -= slope / 2;
    state.step++;
    await sleep(10); // A real step takes time, and without any the job would be over before the newcomer is up.
    await commit();
  }
});

const [slope, offset] = state.weights;
console.log(`learned y = ${slope.toFixed(3)} x + ${offset.toFixed(3)}`);
