// Fits a line by gradient descent, and goes on when a rank is killed half way.
//
//   npx allranks run -n 4 --max-failures 1 examples/recovery.js
import { DistNetworkError, init } from 'allranks';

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

let group = await init();
const victim = group.size > 1 && group.rank === 0;
let state = { step: 0, weights: [0, 0] };

for (let failed = false, done = false; !done; ) {
  try {
    if (failed) {
      group = await group.shrink();
      // The operation that failed here may have succeeded elsewhere, so survivors can be a step apart.
      state = await group.broadcastObject(state);
      console.log(`going on with ranks ${group.ranks.join(', ')} from step ${state.step}`);
    }
    while (state.step < STEPS) {
      if (victim && state.step === STEPS / 2) process.kill(process.pid, 'SIGKILL');
      const gradient = await group.allReduce(gradientOf(state.weights, group));
      state = { step: state.step + 1, weights: state.weights.map((weight, at) => weight - gradient[at] / 2) };
    }
    done = true;
  } catch (error) {
    // With these two, the others may be going on without this rank.
    const excluded = ['ERR_DIST_EXPELLED', 'ERR_DIST_NO_QUORUM'].includes(error.code);
    if (!(error instanceof DistNetworkError) || excluded) throw error;
    console.log(`lost rank ${error.ranks.join(', ')} in step ${state.step}`);
    failed = true;
  }
}

const [slope, offset] = state.weights;
console.log(`learned y = ${slope.toFixed(3)} x + ${offset.toFixed(3)}`);
await group.close();
