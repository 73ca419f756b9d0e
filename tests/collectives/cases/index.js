// The collectives suite as plain functions, for any launcher and backend. All ranks run the same case together.
import { wrongArguments } from './arguments.js';
import { groups } from './groups.js';
import { messages, objects } from './messages.js';
import { movement } from './movement.js';
import { prepared } from './prepared.js';
import { reductions } from './reductions.js';

const ON_ANY_GROUP = { ...reductions, ...movement, ...messages, ...objects, ...prepared, ...wrongArguments };

/** The cases that test what lies above the backend. Sizes matter to them, and transports hardly do. */
export const ABOVE_THE_BACKEND = [
  ...Object.keys(wrongArguments),
  'wrong arguments of allocate and prepare throw, and so does a run on an array that is gone',
  'object collectives keep their place, whether or not a rank waits for each',
];

/** The cases that come out the same whichever link carries their few bytes. */
export const ON_ANY_LINK = [
  ...ABOVE_THE_BACKEND,
  'allReduce is right for every element type, op and algorithm',
  'reduce, reduceScatter and scan are right for every element type and op',
  'more lengths than the cache of plans holds stay right while they are in flight',
  'a long line of object calls can be awaited from its end',
];

export const caseNames = (size) => Object.keys({ ...ON_ANY_GROUP, ...(size >= 4 && groups) });

/**
 * Runs one case. In full, it runs with more lengths and on every size of group up to the world's: the world is
 * cut in two in each way, and the parts run side by side.
 */
export async function runCase({ world }, name, full) {
  if (name in groups) return groups[name](world);
  for (let cut = 0; cut <= (full ? world.size / 2 : 0); cut++) {
    // Reversed, so that no mix-up of group ranks with global ranks goes unseen.
    const group = await world.split(Number(world.rank < cut), -world.rank);
    await ON_ANY_GROUP[name](group, full);
    await group.barrier();
    await group.close();
  }
}
