import { RedisStore } from '@allranks/store';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '../../../tests/harness/ports.js';
import { lacksCommand } from '../../../tests/harness/prerequisites.js';
import { redirectionOf } from '../src/redis/redirection.js';
import { failure, redisForTest, scratchFiles } from './processes.js';

const HASH = 'allranks:1:default';
const newFile = scratchFiles();
const eventually = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 100 });

async function startNode() {
  const bus = await freePort();
  const node = await redisForTest(
    ...['--cluster-enabled', 'yes', '--cluster-port', String(bus), '--cluster-config-file', newFile()],
  );
  return { ...node, bus, id: node.cli('cluster', 'myid') };
}

// A cluster takes seconds to form, so one test has it all.
describe.skipIf(lacksCommand('redis-server'))('a cluster', () => {
  test('serves through any node and while the key moves, or says which node cannot be reached', async () => {
    const [owner, other] = await Promise.all([startNode(), startNode()]);
    owner.cli('cluster', 'addslotsrange', 0, 16_383);
    other.cli('cluster', 'meet', '127.0.0.1', owner.port, owner.bus);
    await eventually(() => [owner, other].every(({ cli }) => cli('cluster', 'info').includes('state:ok')));
    await eventually(() => owner.cli('cluster', 'nodes').includes(other.id));
    const slot = owner.cli('cluster', 'keyslot', HASH);
    const store = await RedisStore.connect(other.url);
    onTestFinished(() => store.close());

    // More calls at once than one batch holds. Each total shows that they ran in order, and once.
    let total = 0;
    async function count() {
      const calls = Array.from({ length: 300 }, () => store.add('n', 1));
      await store.append('rounds', 'x');
      expect(await Promise.all(calls)).toEqual(calls.map(() => ++total));
    }
    async function move(from, to, meanwhile) {
      const steps = [
        () => to.cli('cluster', 'setslot', slot, 'importing', from.id),
        () => from.cli('cluster', 'setslot', slot, 'migrating', to.id),
        () => from.cli('migrate', '127.0.0.1', to.port, HASH, 0, 60_000),
        () => to.cli('cluster', 'setslot', slot, 'node', to.id),
        () => from.cli('cluster', 'setslot', slot, 'node', to.id),
      ];
      for (const step of steps) {
        expect(step()).toBe('OK');
        await meanwhile();
      }
    }
    await count();
    expect(owner.cli('hget', HASH, 'n')).toBe('300');
    await move(owner, other, count);
    expect(other.cli('hget', HASH, 'n')).toBe('1800');
    expect(owner.cli('info', 'errorstats')).toContain('errorstat_ASK');
    expect(String(await store.get('rounds'))).toBe('xxxxxx');

    expect((await failure(RedisStore.connect(`${other.url}/2`))).message).toContain('cluster mode');
    other.stop();
    await other.exited;
    expect((await failure(store.numKeys())).code).toBe('ERR_DIST_STORE_LOST');
    expect(await failure(RedisStore.connect(owner.url, { timeout: Infinity }))).toMatchObject({
      code: 'ERR_DIST_STORE_UNREACHABLE',
      message: expect.stringContaining(`Redis Cluster, which redirects to 127.0.0.1:${other.port}`),
    });
  });
});

test.each([
  ['MOVED 7 127.0.0.2:7001', 'rediss://me:word@127.0.0.2:7001', false],
  ['ASK 7 node.invalid:7001', 'rediss://me:word@node.invalid:7001', true],
  ['MOVED 7 ::1:7001', 'rediss://me:word@[::1]:7001', false],
  ['MOVED 7 :7001', 'rediss://me:word@localhost:7001', false],
  ['MOVED 7 ?:7001', undefined, false],
  ['MOVED 7 127.0.0.2:70000', undefined, false],
])('reads the redirection %s', (reply, href, asking) => {
  const redirection = redirectionOf(reply, new URL('rediss://me:word@localhost:7000'));
  expect([redirection.node?.href, redirection.asking]).toEqual([href, asking]);
});
