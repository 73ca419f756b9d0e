// Every limit here is shorter than the pause that the test makes.
import { runLocal } from 'allranks';

async function body(group) {
  const secret = 100 + group.rank;
  if (group.rank === 0) {
    await new Promise((resolve) => setTimeout(resolve, 50));
    await group.store.set('key', 'value'); // the breakpoint
  }
  await Promise.all([group.store.get('key'), group.barrier().wait(700)]);
  await group.breakpoint(1);
  return (await group.allReduce(Int32Array.of(secret)))[0];
}

console.log(String(await runLocal(2, body, { timeout: 700 })));
