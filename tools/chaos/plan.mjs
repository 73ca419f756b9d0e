// What a round consists of. It follows from the seed and the round's number alone.
import { MOMENTS } from './fuse.mjs';
import { createRandom } from './random.mjs';

export const BACKENDS = ['tcp', 'shm', 'uv', 'tls', 'auto'];

/**
 * A fault comes `delay` milliseconds after the one before it. It is a `kill`, a `pause` too short to be
 * noticed, or a `stop` that lasts until the rank has been `noticed` or `replaced`. An `arrival` is a process that asks
 * to join late, and `rank` is then only its number in the round. With a `moment`, a kill waits for that moment of an
 * admission, and a newcomer dies at that moment of its own.
 */
export function planRound(seed, round, { heartbeat, backend }) {
  const random = createRandom(seed, round);
  const size = random.between(2, 6);
  const victims = random.shuffle([...Array(size).keys()]);
  // A stopped rank is not known to be dead, so two must be left to outnumber it.
  const stops = size > 2 && random.chance(0.2) ? 1 : 0;
  const kills = random.between(0, Math.min(3, size - 1 - 2 * stops));
  const faults = victims.splice(0, kills).map((rank) => ({ kind: 'kill', rank }));
  if (stops) faults.push({ kind: 'stop', rank: victims.pop(), until: random.pick(['noticed', 'replaced']) });
  for (let pauses = random.below(3); pauses > 0; pauses--) {
    faults.push({ kind: 'pause', rank: random.pick(victims), duration: random.between(5, 150) });
  }
  // Newcomers would change who outnumbers a stopped rank.
  const arrivals = stops || random.chance(0.4) ? 0 : random.between(1, 3);
  for (const fault of faults) {
    if (fault.kind === 'kill' && arrivals > 0 && random.chance(0.6))
      fault.moment = random.below(MOMENTS.member);
  }
  for (let rank = size; rank < size + arrivals; rank++) {
    faults.push({
      kind: 'arrival',
      rank,
      moment: random.chance(0.4) ? random.below(MOMENTS.newcomer) : undefined,
    });
  }
  const drawn = random.pick(BACKENDS);
  return {
    seed,
    round,
    size,
    arrivals,
    backend: backend ?? drawn,
    connect: random.pick(['eager', 'lazy']),
    // Where no rank has to be found silent, a busy machine gets more slack.
    heartbeatTimeout: stops ? heartbeat : 10 * heartbeat,
    // The steps before the first fault. With none, it may hit pairs that are still connecting.
    headStart: random.pick([0, 3, 10]),
    // Short delays put a fault into the recovery from the one before.
    faults: random
      .shuffle(faults)
      .map((fault) => ({ ...fault, delay: random.below(random.pick([5, 30, 150])) })),
    survivors: victims.sort((a, b) => a - b),
    // Which calls the ranks abort, or give too little time.
    givesUp: ['messages', 'collectives'].filter(() => random.chance(0.5)),
  };
}

export function describe({ size, connect, backend, faults, givesUp }) {
  const list = faults
    .map(({ kind, rank, moment }) => `${kind} ${rank}${moment === undefined ? '' : ` at ${moment}`}`)
    .join(', ');
  const calls = givesUp.length > 0 ? `, giving up ${givesUp.join(' and ')}` : '';
  return `${size} ranks, ${connect} ${backend}${calls}, ${list || 'no fault'}`;
}
