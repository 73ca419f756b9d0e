// Every rank but 0: plays episodes with the learner's latest weights, and hands in what happened. See learner.py.
import { init } from 'allranks';
import { CartPole, seeded } from './cart-pole.js';

/** The learner's network. Its weights lie end to end, in the order of `parameters()`. */
function policyOf(weights, hidden) {
  const [biases, outputs, offset] = [4 * hidden, 5 * hidden, 6 * hidden];
  return (observation) => {
    let logit = weights[offset];
    for (let unit = 0; unit < hidden; unit++) {
      let sum = weights[biases + unit];
      for (let input = 0; input < 4; input++) sum += weights[4 * unit + input] * observation[input];
      logit += weights[outputs + unit] * Math.tanh(sum);
    }
    return 1 / (1 + Math.exp(-logit));
  };
}

function play(chanceOfRight, longest, random) {
  const cart = new CartPole(random);
  const [observations, actions] = [[], []];
  while (!cart.fell && actions.length < longest) {
    const action = random() < chanceOfRight(cart.state) ? 1 : 0;
    observations.push(...cart.state);
    actions.push(action);
    cart.push(action);
  }
  // Typed arrays arrive in Python as numpy arrays.
  return {
    observations: Object.assign(Float32Array.from(observations), { shape: [actions.length, 4] }),
    actions: Uint8Array.from(actions),
    fell: cart.fell,
  };
}

const world = await init({ backend: 'gloo' });
for (let task = await world.broadcastObject(); task !== null; task = await world.broadcastObject()) {
  const weights = await world.broadcast(new Float32Array(6 * task.hidden + 1));
  const policy = policyOf(weights, task.hidden);
  const random = seeded(task.seed * world.size + world.rank);
  await world.gatherObject(Array.from({ length: task.episodes }, () => play(policy, task.longest, random)));
}
await world.close();
