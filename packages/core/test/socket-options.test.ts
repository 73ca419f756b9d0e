import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { planListener } from '../src/sockets/listen-plan.js';

// A host with two networks and a container bridge. Real interfaces are in tests/sockets; nothing here listens.
vi.mock('node:os', async (original) => {
  const entries = (...cidrs) => cidrs.map((cidr) => ({ cidr, address: cidr.split('/')[0] }));
  return {
    ...(await original()),
    networkInterfaces: () => ({
      lo: entries('127.0.0.1/8', '::1/128'),
      eth0: entries('2001:db8::5/64', '198.51.100.5/24', 'fe80::5/64'),
      ib0: entries('203.0.113.5/24'),
      tap0: entries('fe80::9/64'),
    }),
  };
});

beforeEach(() => {
  vi.stubEnv('ALLRANKS_SOCKET_IFNAME', undefined);
  vi.stubEnv('GLOO_SOCKET_IFNAME', undefined);
});
afterEach(() => vi.unstubAllEnvs());

const plan = async (options) => planListener('test', options);
const published = async (options, listening) =>
  (await plan(options)).candidates([listening]).map(({ address, scope }) => `${scope} ${address}`);

describe('what is bound', () => {
  it.each([
    [{}, '127.0.0.1'],
    [{ localAddress: '198.51.100.5' }, '127.0.0.1'],
    [{ reach: 'network' }, '*'],
    [{ reach: 'network', hostname: '127.0.0.1' }, '127.0.0.1'],
    [{ hostname: '[0:0::1]' }, '::1'],
    [{ hostname: 'localhost' }, '127.0.0.1,::1'],
    [{ iface: 'eth0' }, '2001:db8::5,198.51.100.5'],
    [{ iface: 'ib0,eth0' }, '203.0.113.5'],
    [{ iface: ['ib0', 'eth0'] }, '203.0.113.5'],
    [{ iface: '198.51.0.0/16' }, '198.51.100.5'],
    [{ iface: '2001:db8::/32' }, '2001:db8::5'],
    [{ iface: 'tap0' }, 'fe80::9%tap0'],
    [{ iface: 'ib0', hostname: '198.51.100.5' }, '198.51.100.5'],
  ])('for %o is %s', async (options, hosts) => {
    expect((await plan(options)).hosts.join()).toBe(hosts);
  });

  it("follows the option, then ALLRANKS_SOCKET_IFNAME, then Gloo's variable", async () => {
    vi.stubEnv('GLOO_SOCKET_IFNAME', 'lo,eth0');
    expect((await plan({})).hosts.join()).toBe('127.0.0.1,::1');
    vi.stubEnv('ALLRANKS_SOCKET_IFNAME', 'ib0');
    expect((await plan({})).hosts.join()).toBe('203.0.113.5');
    expect((await plan({ iface: 'tap0' })).hosts.join()).toBe('fe80::9%tap0');
  });

  it.each([
    [undefined, 0, 0],
    [4000, 4000, 4000],
    ['4000', 4000, 4000],
    ['4000 - 4009', 4000, 4009],
    [[4000, 4009], 4000, 4009],
  ])('for the port %o is %s to %s', async (port, first, last) => {
    expect((await plan({ port })).ports).toEqual([first, last]);
  });
});

describe('what is published', () => {
  it('has the address that reaches the store first, and loopback for this host alone', async () => {
    expect(await published({ reach: 'network', localAddress: '::ffff:203.0.113.5' }, '[::]:7')).toEqual([
      'host 127.0.0.1:7',
      'network 203.0.113.5:7',
      'network 198.51.100.5:7',
      'network [2001:db8::5]:7',
    ]);
  });

  it('leaves out 127.0.1.1, and IPv6 where the listener has none', async () => {
    expect(await published({ reach: 'network', localAddress: '127.0.1.1' }, '0.0.0.0:7')).toEqual([
      'host 127.0.0.1:7',
      'network 198.51.100.5:7',
      'network 203.0.113.5:7',
    ]);
  });

  it.each([
    ['192.0.2.9', '192.0.2.9:7'],
    ['192.0.2.9:80', '192.0.2.9:80'],
    ['2001:db8::9', '[2001:db8::9]:7'],
    ['[2001:db8::9]:80', '[2001:db8::9]:80'],
  ])('is, to other hosts, only the advertised %s', async (advertise, address) => {
    expect(await published({ advertise }, '[::]:7')).toEqual(['host 127.0.0.1:7', `network ${address}`]);
  });
});

describe('a wrong option', () => {
  it.each(['eth9', '10.0.0.0/8'])(
    'such as the interface %s gets a list of those that exist',
    async (iface) => {
      await expect(plan({ iface })).rejects.toMatchObject({
        code: 'ERR_DIST_ADDRESS',
        message: expect.stringMatching(new RegExp(`matches '${iface}'.* ib0 \\(203.0.113.5/24\\), tap0`)),
      });
    },
  );

  it.each([
    [{ port: 65536 }, RangeError],
    [{ port: 1.5 }, RangeError],
    [{ port: Number.NaN }, RangeError],
    [{ port: [9, 8] }, RangeError],
    [{ port: [0, 8] }, RangeError],
    [{ port: [1, 2, 3] }, TypeError],
    [{ prot: 80 }, TypeError],
    [{ port: 'http' }, TypeError],
    [{ iface: '10.0.0.0/33' }, TypeError],
    [{ iface: 'eth0/24' }, TypeError],
    [{ iface: [] }, TypeError],
    [{ hostname: '' }, TypeError],
    [{ reach: 'world' }, TypeError],
    [{ advertise: 'tcp://host:1' }, TypeError],
    [{ advertise: '0.0.0.0' }, TypeError],
    [{ advertise: '192.0.2.9:70000' }, TypeError],
  ])('%o is refused', async (options, type) => {
    await expect(plan(options)).rejects.toThrow(type);
  });
});
