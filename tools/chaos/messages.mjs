// Messages round a ring, whose sends and receives time out and are aborted. Both ends report, for the judge.
import assert from 'node:assert/strict';
import { attempt } from './limits.mjs';
import { createRandom } from './random.mjs';

const LONGEST = [2, 300, 17_000, 70_000, 400_000];
const LAST = -1;

const elementOf = (id, sender, index) => (index === 0 ? id : id * 1000 + sender + index * 7);

/** Sends all at once, and then one more without a limit, by which the receiver knows to stop. */
async function sendAll({ group, to, tag, objects, lengths }, random, report) {
  const send = (id, length, options) => {
    const allocated = group.allocate(Int32Array, id % 2 === 0 ? length : 0).waitSync();
    const data = id % 2 === 0 ? allocated : new Int32Array(length);
    for (let index = 0; index < length; index++) data[index] = elementOf(id, group.rank, index);
    return objects
      ? group.sendObject(data, to, { ...options, tag })
      : group.send(data, to, { ...options, tag });
  };
  const outcomes = lengths.map(() => 'failed');
  const sends = lengths.map(async (length, id) => {
    outcomes[id] = (await attempt((options) => send(id, length, options), random, 0.4))
      ? 'sent'
      : 'withdrawn';
  });
  const failure = (await Promise.allSettled(sends)).find(({ status }) => status === 'rejected');
  report('sent', { outcomes });
  if (failure) throw failure.reason;
  await send(LAST, 1);
}

async function pollAll({ group, from, tag, objects, lengths, membersStay }, random, report) {
  const room = new Int32Array(Math.max(...lengths));
  const source = membersStay ? random.pick([from, 'any']) : from;
  const recv = (options) =>
    objects ? group.recvObject(source, { ...options, tag }) : group.recv(room, source, { ...options, tag });
  const facts = { ids: [], givenUp: 0, complete: false };
  try {
    while (!facts.complete) {
      const taken = await attempt(recv, random, 0.05);
      if (!taken) {
        facts.givenUp++;
        continue;
      }
      const data = taken.result.value ?? room.subarray(0, taken.result.byteLength / 4);
      const [id] = data;
      facts.complete = id === LAST;
      if (facts.complete) continue;
      const intact = data.every((element, index) => element === elementOf(id, from, index));
      assert.ok(intact && data.length === lengths[id], `wrong result: message ${id} from ${from} is damaged`);
      facts.ids.push(id);
    }
  } finally {
    report('received', facts);
  }
}

/**
 * Gives the promises of this rank's two ends.
 *
 * @param random - Gives all members the same numbers.
 * @param tell - Reports an event. The `stream` in its facts is the same at both ends.
 * @param membersStay - Whether none leaves before all are done. One that does fails a receive from 'any'.
 */
export function exchangeMessages(group, random, { key, tell, membersStay }) {
  const distance = random.below(group.size);
  const [to, from] = [distance, group.size - distance].map((step) => (group.rank + step) % group.size);
  const longest = random.pick(LONGEST);
  const lengths = Array.from({ length: random.between(2, 6) }, () =>
    random.between(1, random.pick([2, longest, longest])),
  );
  const ring = { group, to, from, tag: 9, objects: random.chance(0.5), lengths, membersStay };
  const reporter = (sender) => (event, facts) =>
    tell(event, { stream: `${key.slice(2).join('.')} from ${group.ranks[sender]}`, ...facts });
  // How often a receiver draws depends on the timing, so each end has numbers of its own.
  return [
    sendAll(ring, createRandom(key, group.rank, 'send'), reporter(group.rank)),
    pollAll(ring, createRandom(key, group.rank, 'recv'), reporter(from)),
  ];
}
