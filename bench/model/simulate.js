// A latency-bandwidth model that runs real schedules on a clock.

/**
 * @typedef {object} Machine All times are microseconds.
 * @property {number} alpha For a message. Its sender and its receiver each spend half.
 * @property {number} beta For each byte of a message, shared in the same way.
 * @property {number} gamma For each byte that a rank combines, copies or scales.
 * @property {number} [cores] The cores that all ranks share. By default each has its own.
 */

/** The passes that an executor keeps under way. */
const WINDOW = 2;

/** Longer schedules are run for this many passes and for half as many, and the line is extended. */
const MOST_PASSES = 12;

const receives = ({ kind }) => kind === 'recv' || kind === 'recvReduce';

/**
 * Prepares the schedules of all ranks.
 *
 * @returns {(machine: Machine) => number} The time from a common start until the last rank has finished.
 */
export function modelOf(schedules, elementSize) {
  const ranks = schedules.map((schedule) => {
    const followers = schedule.steps.map(() => []);
    for (const [index, { after }] of schedule.steps.entries()) {
      for (const earlier of after) followers[earlier].push(index);
    }
    return { ...schedule, followers, meets: [] };
  });
  matchMessages(ranks);
  const passes = ranks.reduce((most, rank) => Math.max(most, rank.passes), 1);
  return (machine) => {
    const timeOf = (limit) => run(ranks, limit, elementSize, machine);
    if (passes <= MOST_PASSES) return timeOf(passes);
    const [half, full] = [timeOf(MOST_PASSES / 2), timeOf(MOST_PASSES)];
    return full + ((full - half) * (passes - MOST_PASSES)) / (MOST_PASSES / 2);
  };
}

/**
 * Like {@link modelOf}, from one rank's schedule, for algorithms in which all ranks do the same at the same
 * time on cores of their own. A rank's n-th message then arrives just when it has sent its own n-th.
 */
export function lockstepModelOf(schedule, elementSize) {
  const steps = schedule.steps.map((step) => (step.peer === undefined ? step : { ...step, peer: 0 }));
  return modelOf([{ ...schedule, steps }], elementSize);
}

/** Notes for each send the step of its peer that receives it. */
function matchMessages(ranks) {
  const receivers = new Map();
  for (const [rank, { steps }] of ranks.entries()) {
    for (let index = steps.length - 1; index >= 0; index--) {
      if (!receives(steps[index])) continue;
      const pair = steps[index].peer * ranks.length + rank;
      if (!receivers.get(pair)?.push(index)) receivers.set(pair, [index]);
    }
  }
  for (const [rank, { steps, meets }] of ranks.entries()) {
    for (const [index, { kind, peer }] of steps.entries()) {
      if (kind === 'send') meets[index] = receivers.get(rank * ranks.length + peer)?.pop();
    }
  }
}

function costOf(step, bytes, { alpha, beta, gamma }) {
  const transfer = step.peer === undefined ? 0 : (alpha + bytes * beta) / 2;
  return transfer + (step.kind === 'send' || step.kind === 'recv' ? 0 : bytes * gamma);
}

/** A rank does one step at a time, in the order in which they become ready, on the first free core. */
function run(ranks, limit, elementSize, machine) {
  const ready = new EarliestFirst();
  const cores = (machine.cores ?? Infinity) < ranks.length ? new Array(machine.cores).fill(0) : undefined;
  const states = ranks.map(() => ({ free: 0, started: 0, passes: [] }));
  const lengthOf = ({ stride }, { count, extent = count }, pass) =>
    Math.max(0, Math.min(count, extent - pass * stride));

  /** What each step of a pass waits for: its dependencies, its message, and the pass to start. */
  function passOf(rank, pass) {
    const { steps } = ranks[rank];
    states[rank].passes[pass] ??= {
      left: steps.length,
      since: steps.map(() => 0),
      open: steps.map((step) => {
        const hasMessage = receives(step) && (pass === 0 || lengthOf(ranks[rank], step, pass) > 0);
        return step.after.length + Number(hasMessage) + 1;
      }),
    };
    return states[rank].passes[pass];
  }

  function release(rank, pass, index, time) {
    const { open, since } = passOf(rank, pass);
    since[index] = Math.max(since[index], time);
    if (--open[index] === 0) ready.add({ time: since[index], rank, pass, index });
  }

  function startPass(rank, time) {
    const pass = states[rank].started++;
    if (pass >= Math.min(limit, ranks[rank].passes)) return;
    for (const index of ranks[rank].steps.keys()) release(rank, pass, index, time);
  }

  for (const rank of ranks.keys()) for (let pass = 0; pass < WINDOW; pass++) startPass(rank, 0);
  for (let next = ready.take(); next; next = ready.take()) {
    const { rank, pass, index } = next;
    const { steps, followers, meets } = ranks[rank];
    const state = states[rank];
    const step = steps[index];
    const length = lengthOf(ranks[rank], step, pass);
    let end = next.time;
    if (pass === 0 || length > 0) {
      const core = cores?.indexOf(Math.min(...cores));
      end = Math.max(end, state.free, cores?.[core] ?? 0) + costOf(step, length * elementSize, machine);
      state.free = end;
      if (cores) cores[core] = end;
      if (step.kind === 'send') release(step.peer, pass, meets[index], end);
    }
    for (const follower of followers[index]) release(rank, pass, follower, end);
    if (--state.passes[pass].left === 0) startPass(rank, state.free);
  }
  if (states.some(({ passes }) => passes.some(({ left }) => left > 0))) {
    throw new Error('The schedules do not fit together: some step never runs.');
  }
  return states.reduce((latest, { free }) => Math.max(latest, free), 0);
}

/** A binary heap of events. Those of one time keep the order in which they came. */
class EarliestFirst {
  #heap = [];
  #added = 0;

  add(event) {
    event.order = this.#added++;
    const heap = this.#heap;
    let at = heap.length;
    for (; at > 0 && precedes(event, heap[(at - 1) >> 1]); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = event;
  }

  take() {
    const heap = this.#heap;
    const [first] = heap;
    const last = heap.pop();
    if (heap.length === 0) return first;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return first;
  }
}

function precedes(a, b) {
  return a.time < b.time || (a.time === b.time && a.order < b.order);
}
