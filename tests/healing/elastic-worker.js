// A worker for a launcher. It trains until some rank has had SIGUSR2, and says whom it works with.
import { setTimeout as sleep } from 'node:timers/promises';
import { runElastic } from '@allranks/collectives';
import { apply, gradientOf, initialState } from './trainer.js';

let enough = 0;
process.on('SIGUSR2', () => {
  enough = 1;
});
const state = { ...initialState(), done: 0 };
const { weights } = state.model;
await runElastic({ state, minSize: Number(process.env.MIN_SIZE ?? 1) }, async ({ group, commit }) => {
  console.log(
    `pid ${process.pid} is rank ${group.ranks[group.rank]} of ${group.ranks} at step ${state.step}`,
  );
  while (!state.done) {
    apply(state, await group.allReduce(gradientOf(state, group)));
    [state.done] = await group.allReduce(Uint8Array.of(enough), { op: 'max' });
    await sleep(25);
    await commit();
  }
});
console.log(`result ${JSON.stringify({ step: state.step, weights: [...weights] })}`);
