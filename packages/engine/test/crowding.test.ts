import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { type CpuShare, cpuShare } from '../src/cpu-share.js';
import { Crowding } from '../src/crowding.js';

/** What each rank decides, when it has heard of all the others. */
function decisions(shares: CpuShare[]): Crowding[] {
  return shares.map((own) => {
    const crowding = new Crowding(own);
    for (const other of shares) if (other !== own) crowding.add(other);
    return crowding;
  });
}

const sharing = (lists: string[]) =>
  decisions(lists.map((cores) => ({ cores, quotas: [] }))).flatMap((each, rank) =>
    each.sharesCores ? [rank] : [],
  );

describe('the ranks that share cores', () => {
  test.each([
    ['bound to a core each', ['0', '1'], []],
    ['bound to the two threads of a core each', ['0,4', '1,5', '2,6'], []],
    ['unbound, as many as cores', ['0-2', '0-2', '0-2'], []],
    ['unbound, more than cores', ['0-1', '0-1', '0-1'], [0, 1, 2]],
    ['bound to one core of many', ['3', '3'], [0, 1]],
    ['two of three on one core', ['0', '1', '0'], [0, 2]],
    ['bound to sockets, one of them full', ['0-1', '0-1', '0-1', '2-3', '2-3'], [0, 1, 2]],
    ['an unbound one that can make way', ['0-2', '0', '1'], []],
    ['an unbound one beside two on one core', ['0-7', '0', '0'], [1, 2]],
  ])('%s', (_, lists, expected) => expect(sharing(lists)).toEqual(expected));

  test('are those whose going leaves as many placed, for all bindings of four ranks to three cores', () => {
    const most = ([mask, ...rest]: number[], taken = 0): number => {
      if (mask === undefined) return 0;
      const free = [1, 2, 4].filter((core) => mask & core & ~taken);
      return Math.max(most(rest, taken), ...free.map((core) => 1 + most(rest, taken | core)));
    };
    for (let number = 0; number < 7 ** 4; number++) {
      const masks = [0, 1, 2, 3].map((rank) => (Math.floor(number / 7 ** rank) % 7) + 1);
      const expected = [0, 1, 2, 3].filter((rank) => most(masks.toSpliced(rank, 1)) === most(masks));
      const lists = masks.map((mask) => [0, 1, 2].filter((core) => mask & (1 << core)).join());
      expect(sharing(lists), lists.join(' ')).toEqual(expected);
    }
  });
});

test.each([
  ['a core each', [{ pod: 2 }, { pod: 2 }], [false, false]],
  ['less than that', [{ pod: 1.5 }, { pod: 1.5 }], [true, true]],
  ['half a core for one rank', [{ pod: 0.5 }], [true]],
  ['a group for each rank', [{ a: 1 }, { b: 1 }], [false, false]],
  ['a common ancestor', [{ job: 1, a: 1 }, { job: 1, b: 1 }, {}], [true, true, false]],
])('a quota of %s', (_, ranks, expected) => {
  const shares = ranks.map((limits) => ({
    cores: '0-63',
    quotas: Object.entries<number>(limits).map(([group, cores]) => ({ group, cores })),
  }));
  expect(decisions(shares).map((each) => each.exceedsQuota)).toEqual(expected);
});

describe("a process's share", () => {
  function shareWith(files: Record<string, string>) {
    const root = mkdtempSync(join(tmpdir(), 'share-'));
    onTestFinished(() => rmSync(root, { recursive: true }));
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), `${text}\n`);
    }
    return cpuShare(root);
  }
  const coresOf = ({ quotas }: CpuShare) => quotas.map(({ cores }) => cores);

  test('has the cores that are allowed and online', () => {
    const { cores } = shareWith({
      'proc/self/status': 'Name:\tnode\nCpus_allowed:\tffff\nCpus_allowed_list:\t0,2-239\nMems_allowed:\t1',
      'sys/devices/system/cpu/online': '0-4,6-7',
    });
    expect(cores).toBe('0,2-4,6-7');
  });

  test('has the quotas of its group and of the ancestors, in version 2', () => {
    const share = shareWith({
      'proc/self/cgroup': '0::/pods/one/main',
      'proc/self/mountinfo': '30 23 0:26 / /my\\040groups rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate',
      'my groups/pods/cpu.max': '400000 100000',
      'my groups/pods/one/cpu.max': 'max 100000',
      'my groups/pods/one/main/cpu.max': '25000 50000',
      'my groups/pods/two/cpu.max': '100000 100000',
    });
    expect(coresOf(share)).toEqual([4, 0.5]);
    expect(share.quotas[0].group).not.toBe(share.quotas[1].group);
  });

  test('and in version 1, in a container that sees only its own group', () => {
    const share = shareWith({
      'proc/self/cgroup': '5:cpuset:/other\n4:cpu,cpuacct:/docker/abc/task\n0::/',
      'proc/self/mountinfo': [
        '40 36 0:35 / /cgroup/cpuset ro - cgroup cgroup rw,cpuset',
        '41 36 0:36 /docker/abc /cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct',
      ].join('\n'),
      'cgroup/cpu,cpuacct/cpu.cfs_quota_us': '150000',
      'cgroup/cpu,cpuacct/cpu.cfs_period_us': '100000',
      'cgroup/cpu,cpuacct/task/cpu.cfs_quota_us': '-1',
      'cgroup/cpu,cpuacct/task/cpu.cfs_period_us': '100000',
    });
    expect(coresOf(share)).toEqual([1.5]);
  });

  test('is the whole machine on a system without these files', () => {
    expect(shareWith({})).toEqual({ cores: expect.stringMatching(/^0-\d+$/), quotas: [] });
  });
});
