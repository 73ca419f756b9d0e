import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacks, succeeds } from '../../../tests/harness/prerequisites.js';

const MiB = 2 ** 20;
const script = fileURLToPath(new URL('./fixtures/rank.mjs', import.meta.url));

function start(rank, options, prefix = []) {
  const [command, ...args] = [...prefix, process.execPath, script, JSON.stringify({ rank, options })];
  const child = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const kill = () => child.kill('SIGKILL') && exited;
  onTestFinished(kill);
  return {
    pid: child.pid,
    kill,
    async ask(...request) {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const { value, error } = JSON.parse((await answers.next()).value);
      if (error) throw Object.assign(new Error(), error);
      return value;
    },
  };
}

const askAll = (ranks, ...request) => Promise.all(ranks.map((rank) => rank.ask(...request)));

async function connected(options, prefix) {
  const ranks = [start(0, options), start(1, options, prefix)];
  const addresses = await askAll(ranks, 'address');
  await Promise.all(ranks.map((rank, index) => rank.ask('connect', addresses[1 - index])));
  return ranks;
}

function descriptorsOf(pid) {
  return readdirSync(`/proc/${pid}/fd`).flatMap((number) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${number}`);
    } catch {
      // The loser of two crossed dials may close at any moment.
      return [];
    }
  });
}

test('a killed peer fails a waiting receive by its rank, with no heartbeat', async () => {
  const [survivor, victim] = await connected({});
  const receive = survivor.ask('receive').catch((error) => error);
  await victim.kill();
  expect(await receive).toMatchObject({ name: 'DistNetworkError', ranks: [1] });
});

test('nothing is left after SIGKILL: the memory has no file, and the sockets go', async () => {
  const ranks = await connected({});
  expect(await askAll(ranks, 'exchange', MiB)).toEqual([true, true]);
  const sockets = () =>
    readFileSync('/proc/net/unix', 'latin1')
      .split('\n')
      .map((line) => line.split(/ +/));
  const names = ranks.flatMap(({ pid }) => {
    const shared = readFileSync(`/proc/${pid}/maps`, 'latin1').match(/(?<= rw-s( \S+){3} +)\/.*/g);
    expect(shared).toEqual(['/memfd:allranks (deleted)']);
    const held = descriptorsOf(pid);
    return sockets().flatMap(([, , , , , , inode, name]) =>
      name && held.includes(`socket:[${inode}]`) ? [name] : [],
    );
  });
  expect([...new Set(names)]).toEqual([expect.stringMatching(/^@/), expect.stringMatching(/^@/)]);

  await Promise.all(ranks.map((rank) => rank.kill()));
  expect(sockets().filter((fields) => names.includes(fields[7]))).toEqual([]);
});

test('shared memory stays within the budget, whatever the size of a message', async () => {
  const ranks = await connected({ memoryBudget: MiB / 4, singleCopy: false });
  expect(await askAll(ranks, 'exchange', 32 * MiB)).toEqual([true, true]);
  // A rank maps what it writes and what it reads.
  for (const kiB of await askAll(ranks, 'sharedKiB')) expect(kiB).toBeLessThanOrEqual(2 * (256 + 48));
});

const yama = () => {
  try {
    return readFileSync('/proc/sys/kernel/yama/ptrace_scope', 'latin1').trim();
  } catch {
    return '0';
  }
};
const mayReadSiblings = () => yama() === '0' || (process.getuid() === 0 && yama() !== '3');

test.skipIf(lacks('leave to read another process', mayReadSiblings()))(
  'single copy bypasses the rings',
  async () => {
    const ranks = await connected({ singleCopy: true });
    expect(await askAll(ranks, 'exchange', 8 * MiB)).toEqual([true, true]);
    // Less than one block has been touched.
    for (const kiB of await askAll(ranks, 'sharedKiB')) expect(kiB).toBeLessThan(32);
  },
);

describe.skipIf(lacks('pid namespaces (root)', succeeds('unshare', '--pid', '--fork', 'true')))(
  'across pid namespaces',
  () => {
    test('single copy falls back to the rings for a peer that has no id here', async () => {
      const ranks = await connected({ singleCopy: true }, ['unshare', '--pid', '--kill-child']);
      for (let round = 0; round < 2; round++)
        expect(await askAll(ranks, 'exchange', 8 * MiB)).toEqual([true, true]);
      for (const kiB of await askAll(ranks, 'sharedKiB')) expect(kiB).toBeGreaterThan(32);
    });
  },
);
