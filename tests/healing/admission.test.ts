import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { start } from '../failures/setups.js';
import { createCertificates, tlsEnvironment } from '../harness/certificates.js';
import { freePort } from '../harness/ports.js';
import { scratchFolder } from '../observe/command.js';
import {
  admit,
  all,
  expectWorld,
  failToJoin,
  growUntil,
  growWorld,
  joinLate,
  keysOf,
  killAll,
  shrinkWorld,
  untilWaiting,
} from './newcomers.js';

const FUSE = new URL('../../tools/chaos/fuse.mjs', import.meta.url).href;
/** Each moment costs a process. `npm run chaos` draws from all of them. */
const STRIDE = Number(process.env.ALLRANKS_TEST_EFFORT ?? 1) > 1 ? 1 : 4;
const light = async (_, url, moments) => (await import(url)).lightFuse(moments);
const ranksOf = async ([member]) => member.run(({ world }) => world.ranks);

describe('a newcomer', () => {
  test('that dies at any moment is left out, or has become a member', async () => {
    const job = await start(2, 'auto');
    const members = [...job.ranks];
    const fates = [];
    let moment = STRIDE - 1;
    for (; !fates.includes('member'); moment += STRIDE) {
      const newcomer = job.add();
      await newcomer.run(light, FUSE, moment);
      await growUntil(members, newcomer.settle(joinLate));
      const ranks = await all(members, ({ world }) => world.ranks);
      expect(ranks[1]).toEqual(ranks[0]);
      fates.push(ranks[0].length === 2 ? 'left out' : 'member');
      if (ranks[0].length === 2) await expectWorld(members, [0, 1]);
    }
    // Until it has entered the last barrier: its ticket, its answer, its address and the first barrier.
    expect(moment - STRIDE).toBeGreaterThanOrEqual(11);
    await all(members, shrinkWorld);
    await expectWorld([...members, await admit(job, members)], [0, 1, 3]);
  });

  test('that gives up at any moment is left out, until it has entered the last barrier', async () => {
    const job = await start(2, 'auto');
    const members = [...job.ranks];
    const newcomer = job.add();
    const giveUp = async (context, url, moments) => {
      const stop = new AbortController();
      (await import(url)).lightFuse(moments, { blow: () => stop.abort(new EvalError()) });
      context.world = await context.allranks.init({ late: true, signal: stop.signal });
    };
    let moment = 0;
    for (; ; moment++) {
      const { error } = await growUntil(members, newcomer.settle(giveUp, FUSE, moment));
      if (!error) break;
      expect(error.name).toBe('EvalError');
      await expectWorld(members, [0, 1]);
    }
    // Two for each of its rehearsal's two barriers, its ticket, the queue, its answer, its address and the first barrier.
    expect(moment).toBeGreaterThanOrEqual(14);
    await expectWorld([...members, newcomer], [0, 1, 2]);
    expect(await keysOf(job, /late\/(ticket|stage|invitation)/)).toEqual([]);
  });

  test('that is stopped, has given up or has died in the queue does not keep another out', async () => {
    const job = await start(2, 'auto');
    const members = [...job.ranks];
    const [stopped, dead, impatient, good] = [job.add(), job.add(), job.add(), job.add()];
    const joined = [stopped, dead, good].map((each) => each.settle(joinLate));
    await untilWaiting(job, 3);
    const error = await impatient.run(async ({ allranks, failure }) =>
      failure(allranks.init({ late: true, signal: AbortSignal.timeout(300) })),
    );
    expect(error.name).toBe('TimeoutError');
    await Promise.all([stopped.stop(), killAll(dead)]);
    await growUntil(members, joined[2]);
    await expectWorld([...members, good], [0, 1, 2]);
    // It queues again when it wakes.
    stopped.kill('SIGCONT');
    await all([...members, good], growWorld, { minSize: 4 });
    expect(await joined[0]).toEqual({ value: 3 });
    expect(await keysOf(job, /late\/(ticket|stage)/)).toEqual([]);
  });

  test('that does not fit is told why, and the group goes on', async () => {
    const job = await start(2, 'tls', { env: { ALLRANKS_SECRET: 'ours' } });
    const members = [...job.ranks];
    const strangers = createCertificates();
    const foreign = tlsEnvironment(strangers.issue('ranks.test', strangers.authority('Another authority')));
    const newcomer = job.add();
    const refusal = (options, each = newcomer) => growUntil(members, each.run(failToJoin, options));
    expect(await refusal({ secret: 'theirs' })).toMatchObject({
      code: 'ERR_DIST_JOIN_CONFLICT',
      message: expect.stringMatching(/secret/),
    });
    expect((await refusal({ secret: '' })).message).toContain("does not have the group's secret");
    expect((await refusal({ backend: 'tcp' })).message).toContain(
      "asks for the backend 'tcp', but the group for 'tls'",
    );
    expect((await refusal({}, job.add({ env: foreign }))).message).toMatch(
      /could not connect .* certificate/,
    );
    strangers.remove();
    expect(await refusal({ backend: 'gloo' })).toMatchObject({ code: 'ERR_DIST_UNSUPPORTED' });
    expect(await refusal({ rank: 2 })).toMatchObject({ name: 'TypeError' });

    const [queue] = await keysOf(job, /late\/queue$/);
    await job.store.multiSet(
      ['a', 'b'].map((id) => queue.replace('queue', `ticket/${id}`)),
      ['{', '{"id":"b"}'],
    );
    await job.store.append(queue, ' a b c \u0000');
    await Promise.all([newcomer.run(joinLate), all(members, growWorld, { minSize: 3 })]);
    await expectWorld([...members, newcomer], [0, 1, 2]);
  });

  test('gets in although a call of the store fails on every rank at the verdict', async () => {
    const job = await start(2, 'auto');
    const [members, newcomer] = [[...job.ranks], job.add()];
    await job.run(({ require }) => {
      const { prototype } = require('@allranks/store').TCPStore;
      const { compareSet, get } = prototype;
      const failOnce = (name, method) => {
        prototype[name] = method;
        throw new Error('a hiccup');
      };
      prototype.compareSet = async function (...args) {
        return String(args[2]).includes('admitted')
          ? failOnce('compareSet', compareSet)
          : compareSet.apply(this, args);
      };
      prototype.get = async function (...args) {
        const value = await get.apply(this, args);
        return String(value).includes('admitted') ? failOnce('get', get) : value;
      };
    });
    await Promise.all([newcomer.run(joinLate), all(members, growWorld, { minSize: 3 })]);
    await expectWorld([...members, newcomer], [0, 1, 2]);
  });

  test('of another release is refused by name', async () => {
    const job = await start(2, 'auto');
    const [verdict] = await keysOf(job, /verdict$/);
    await job.store.set(
      verdict,
      String(await job.store.get(verdict)).replaceAll(/"version":\d+/g, '"version":1'),
    );
    expect((await job.add().run(failToJoin)).message).toMatch(
      /version \d+ of the protocol, but the group with 1/,
    );
  });

  test('says so if there is no live group', async () => {
    const job = await start(2, 'auto');
    const members = [...job.ranks];
    const newcomer = job.add();
    const errors = [];
    for (const options of [
      { name: 'another' },
      { initMethod: `tcp://127.0.0.1:${await freePort()}` },
      { initMethod: pathToFileURL(join(scratchFolder(), 'store')).href },
      {},
    ]) {
      errors.push(await newcomer.run(failToJoin, { ...options, timeout: 200 }));
    }
    const waited = newcomer.run(failToJoin, { timeout: Infinity });
    await untilWaiting(job, 1);
    await Promise.all([members[0].run(({ world }) => world.close()), killAll(members[1])]);
    errors.push(await waited);
    expect(errors.map(({ code }) => code)).toEqual(Array(5).fill('ERR_DIST_NO_GROUP'));
    const causes = [
      /none has formed/,
      /store is not there/,
      /none has formed/,
      /do not call grow/,
      /has ended/,
    ];
    for (const [index, { message }] of errors.entries()) expect(message).toMatch(causes[index]);
  });
});

test.each([0, 1])('if member %i dies at any moment of grow, all who live agree', async (place) => {
  const job = await start(3, 'auto');
  let members = [...job.ranks];
  const outcomes = new Set();
  for (let moment = place; ; moment += STRIDE) {
    const [victim, newcomer, before] = [members[place], job.add(), await ranksOf(members)];
    const survivors = members.filter((each) => each !== victim);
    const joined = newcomer.settle(joinLate);
    await untilWaiting(job, 1);
    await victim.run(light, FUSE, moment);
    const [own, ...others] = await Promise.all(
      [victim, ...survivors].map((each) => each.settle(growWorld, { minSize: 4 })),
    );
    if (own.value) break;
    const [first, second] = others.map(({ value, error }) => value ?? error.ranks);
    expect(second).toEqual(first);
    const rank = before.at(-1) + 1;
    expect(first).toEqual(others[0].value ? [...before, rank] : [before[place]]);
    outcomes.add(others[0].value ? 'grown' : 'failed');
    members = [...survivors, newcomer];
    if (others[0].value) await joined.then(() => all(members, shrinkWorld));
    else await all(survivors, shrinkWorld).then(() => all(survivors, growWorld, { minSize: 3 }));
    expect(await joined).toEqual({ value: rank });
    await expectWorld(members, [...before.toSpliced(place, 1), rank]);
  }
  expect([...outcomes]).toEqual(['failed', 'grown']);
});

test('a group whose store has gone works on, and says why it cannot grow', async () => {
  const job = await start(2, 'auto');
  await all(job.ranks, growWorld);
  await job.store.close({ linger: 0 });
  const errors = await job.run(({ world, failure }) => failure(world.grow({ minSize: 3, timeout: 200 })));
  expect(errors).toMatchObject([{ code: 'ERR_DIST_STORE_LOST' }, { code: 'ERR_DIST_STORE_LOST' }]);
  expect(await all(job.ranks, growWorld)).toEqual([
    [0, 1],
    [0, 1],
  ]);
  await expect.poll(() => job.ranks[0].output).toContain('cannot admit newcomers');
});
