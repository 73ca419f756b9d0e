// The tasks of one rank in a round: `play` its steps, `drain` what is left, and `report`.
import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { summarize } from './arrays.js';
import { Calls } from './calls.js';

const LAST_MESSAGE = Buffer.from('nothing follows this');

export async function prepare({ world, state }) {
  // The ranks of the second group are not those of the world.
  state.groups = [world, await world.newGroup([2, 0, 1], { sortRanks: false })];
  state.calls = new Calls(state.groups);
}

function block(work, timeout) {
  try {
    work.waitSync(timeout);
  } catch {
    // How the operation ends is in its record.
  }
}

/** Returns when only sends without a limit are pending. */
export async function play({ rank, state: { calls } }, plan, patience) {
  const shared = new Map();
  const signalOf = (name) => {
    if (!shared.has(name)) {
      shared.set(name, new AbortController());
      setMaxListeners(0, shared.get(name).signal);
    }
    return shared.get(name).signal;
  };
  const fire = (name) => {
    shared.get(name)?.abort(new Error(`signal ${name}`));
    shared.delete(name);
  };
  const mustEnd = [];

  function start(method, messages, planned) {
    const patient = Object.keys(planned).length === 0;
    // A receive without a limit may find no message, so it is called off at the end.
    const limit = patient && messages.some(({ op }) => op === 'recv') ? { shared: 'end' } : planned;
    const signal = limit.shared === undefined ? undefined : signalOf(limit.shared);
    const started = calls[method](messages, { ...limit, signal });
    if (Object.keys(limit).length > 0) mustEnd.push(...started.map(({ settled }) => settled));
    return started;
  }

  const polls = [];
  async function poll({ message, limit, tries }) {
    for (let left = tries; left > 0; left--) await start('start', [message], limit)[0].settled;
  }

  const STEPS = {
    async call({ messages, limit, wait }) {
      const [{ work, settled }] = start('start', messages, limit);
      if (wait === 'await') await settled;
      else if (wait) block(work, wait === 'block' ? patience : 1);
    },
    batch: ({ messages, limit }) => void start('batch', messages, limit),
    poll: (step) => void polls.push(poll(step)),
    abort: (step) => fire(step.shared),
    pause: ({ duration }) => (duration === 'turn' ? nextTurn() : sleep(duration)),
  };
  for (const step of plan[rank]) await STEPS[step.step](step);
  await Promise.all(polls);
  for (const name of [...shared.keys()]) fire(name);
  await Promise.all(mustEnd);
}

/** Ends each topic with a last message to every rank, and receives up to those of all ranks. */
export async function drain({ world, state: { calls } }, topics) {
  const last = summarize(LAST_MESSAGE);
  async function exchange(topic, peer) {
    calls.start([{ ...topic, op: 'send', peer, bytes: LAST_MESSAGE }], {});
    for (;;) {
      const record = await calls.start([{ ...topic, op: 'recv', peer }], {})[0].settled;
      record.drained = true;
      if (record.content === last || record.outcome !== 'done') return;
    }
  }
  await Promise.all(topics.flatMap((topic) => world.ranks.map((peer) => exchange(topic, peer))));
  await calls.allSettled();
}

export const report = ({ state }) => state.calls.collect();

export const close = ({ world }) => world.close();
