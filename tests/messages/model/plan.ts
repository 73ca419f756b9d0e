// What each rank does in a round. It follows from the keys alone; only the timing differs between runs.
import { createRandom } from '../../../tools/chaos/random.mjs';

export const RANKS = 3;
const EVERYONE = [...Array(RANKS).keys()];
const STEPS = 24;
const SHARED_SIGNALS = 2;
const [KiB, MiB] = [2 ** 10, 2 ** 20];

/** The sizes at which a message changes its way of travelling. */
const SIZES = [0, 8, KiB, 64 * KiB, 256 * KiB, MiB, 3 * MiB];
/** Messages lie this far around a size, so that they fall on both sides of it with or without a header. */
const SPREAD = 64;
/** Each tag has a longest message, for which all its receives have room. */
const TAGS = [
  { tag: 0, room: KiB + SPREAD },
  { tag: 1, room: 64 * KiB + SPREAD },
  { tag: 77, room: 256 * KiB + SPREAD },
  { tag: 2 ** 31, room: MiB + SPREAD },
  { tag: 2 ** 32 - 1, room: 3 * MiB + SPREAD },
];

const some = (random, items, most) => random.shuffle(items).slice(0, random.between(1, most));
const times = (count, make) => Array.from({ length: count }, make);

function drawLength(random, room) {
  const sizes = SIZES.filter((size) => size < room);
  const size = random.chance(0.4) ? sizes.at(-1) : random.pick(sizes);
  if (size <= 8) return random.between(Math.sign(size), size);
  return size + random.pick([0, 1, SPREAD, random.between(-SPREAD, SPREAD)]);
}

/** `abort` is when the signal fires: 'before' or 'after' the call, in the next 'turn', or in so many ms. */
function drawLimit(random) {
  const timeout = random.pick([0, 1, 1, 2, 3, 5]);
  const abort = random.pick(['before', 'after', 'after', 'turn', 'turn', 1, 1, 2, 4, 15]);
  const shared = random.below(SHARED_SIGNALS);
  return random.pick([
    {},
    {},
    { timeout },
    { timeout },
    { abort },
    { abort },
    { shared },
    { timeout, abort },
  ]);
}

/** A rank waits only for what ends without its next steps. No timer fires while it blocks. */
function drawWait(random, { timeout, abort }, native) {
  if (native && random.chance(0.15)) return timeout === undefined ? 'block briefly' : 'block';
  return (timeout ?? abort) !== undefined && random.chance(0.3) ? 'await' : undefined;
}

function drawSteps(random, topics, native) {
  const source = () =>
    random.pick([...EVERYONE, ...EVERYONE, 'any', 'any', 'any', some(random, EVERYONE, 3)]);
  const send = (topic) => ({
    ...topic,
    op: 'send',
    peer: random.pick(EVERYONE),
    length: drawLength(random, topic.room),
    asText: random.chance(0.3),
  });
  const recv = (topic) => ({ ...topic, op: 'recv', peer: source() });
  const calls = (messages, limit = drawLimit(random)) => ({ step: 'call', messages, limit });
  const single = (message) => {
    const limit = drawLimit(random);
    return [{ ...calls([message], limit), wait: drawWait(random, limit, native) }];
  };

  const kinds = {
    send: (topic) => single(send(topic)),
    recv: (topic) => single(recv(topic)),
    // Those behind one that gives up must move forward in order.
    queue(topic) {
      const message = random.pick([send, recv, recv])(topic);
      return times(random.between(2, 5), () =>
        calls([{ ...message, length: drawLength(random, topic.room) }]),
      );
    },
    poll: (topic) => [
      {
        step: 'poll',
        message: recv(topic),
        limit: random.pick([{ timeout: 0 }, { timeout: 1 }, { abort: 'turn' }, { abort: 1 }]),
        tries: random.between(3, 12),
      },
    ],
    batch({ group }) {
      const near = topics.filter((topic) => topic.group === group);
      const entry = () => random.pick([send, recv])({ ...random.pick(near), objects: false });
      return [{ ...calls(times(random.between(2, 4), entry)), step: 'batch' }];
    },
    // More than the 2 MiB that a sender may have under way before any receive.
    burst(topic) {
      if (topic.room < 64 * KiB) return [calls(times(40, () => send(topic)))];
      const message = send(topic);
      const short = () => ({ ...message, length: 64 * KiB - random.below(2 * KiB) });
      return [calls(times(30, short), {}), ...times(4, () => calls(times(3, short)))];
    },
    abort: () => [{ step: 'abort', shared: random.below(SHARED_SIGNALS) }],
    pause: () => [{ step: 'pause', duration: random.pick(['turn', 'turn', 1, 2]) }],
  };
  const weights = { send: 14, recv: 8, queue: 4, poll: 5, batch: 3, burst: 1, abort: 2, pause: 10 };
  const urn = Object.entries(weights).flatMap(([kind, weight]) => Array(weight).fill(kinds[kind]));
  return times(STEPS, () => random.pick(urn)(random.pick(topics))).flat();
}

/**
 * A topic is a group, a tag and either arrays or objects. A round has few, so that its calls meet, and they
 * differ in one thing only, so that a message in the wrong one shows.
 */
export function planRound(keys, round, native) {
  const random = createRandom(keys, round);
  const first = { group: random.below(2), objects: round % 2 === 1, ...TAGS[round % TAGS.length] };
  const variants = [{ group: 1 - first.group }, { objects: !first.objects }, random.pick(TAGS)];
  const others = random.shuffle(variants).slice(0, random.below(3));
  const topics = [first, first, ...others.map((variant) => ({ ...first, ...variant }))];
  return EVERYONE.map(() => drawSteps(random, topics, native));
}

/** The topics that any rank uses in a round, each once. */
export function topicsOf(plan) {
  const topics = plan
    .flat()
    .flatMap(({ messages, message }) => messages ?? message ?? [])
    .map(({ group, tag, objects, room }) => [`${group} ${tag} ${objects}`, { group, tag, objects, room }]);
  return [...new Map(topics).values()];
}
