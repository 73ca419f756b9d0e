import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { lacksCommand } from '../harness/prerequisites.js';
import { BACKENDS, expectExchange, open, portOf, startAgent, startExchange } from './agents.js';

type Agent = ReturnType<typeof startAgent>;

// Two hosts with no DNS and no route out. Besides eth0 (10.77.0.n and fd77::n) they have a fast network whose
// interfaces are named differently, a link with link-local addresses only, and the same container bridge.
describe.skipIf(lacksNamespaces() || lacksCommand('nft'))('two hosts', () => {
  let network: ReturnType<typeof createNetwork>;
  let agents: Agent[];
  let neighbour: Agent;
  const run = (host, script) =>
    execFileSync('ip', [...network.hosts[host].prefix.slice(1), 'sh', '-ec', script], { encoding: 'utf8' });
  const saying = (message) => ({ message: expect.stringMatching(message) });
  const hostOf = (endpoint) => endpoint.replace(/:\d+$/, '').replace(/^\[::ffff:(.*)\]$/, '$1');
  const listening = (rank) =>
    agents[rank]
      .sockets('listening')
      .map((words) => hostOf(words[2]))
      .sort();
  const peersOf = (rank) => [
    ...new Set(agents[rank].sockets('established').map((words) => hostOf(words[3]))),
  ];

  function firewall(host, chain) {
    run(host, `nft 'table inet test { chain rules { ${chain}; }; }'`);
    onTestFinished(() => void run(host, 'nft delete table inet test'));
  }

  function setKernel(host, name, value) {
    const path = `/proc/sys/net/ipv4/${name}`;
    const usual = run(host, `cat ${path}; echo ${value} >${path}`).trim();
    onTestFinished(() => void run(host, `echo ${usual} >${path}`));
  }

  beforeAll(() => {
    network = createNetwork(2);
    const other = network.hosts[1].name;
    run(
      0,
      `ip link add fast0 type veth peer name ens5 netns ${other}; ip link add local0 type veth peer name local0 netns ${other}`,
    );
    ['fast0', 'ens5'].forEach((fast, host) => {
      run(
        host,
        `ip address add fd77::${host + 1}/64 dev eth0 nodad
         ip address add 10.88.0.${host + 1}/24 dev ${fast}; ip link set ${fast} up
         ip link set local0 addrgenmode none up; ip address add fe80::${host + 1}/64 dev local0 nodad
         ip link add docker0 type veth peer name inside; ip address add 10.99.0.1/24 dev docker0
         ip link set docker0 up; ip link set inside up`,
      );
    });
    // The kernel takes up to a second to mark a link as running.
    for (const host of [0, 1])
      run(host, `while ip -brief link show up | grep -v '^lo ' | grep -qv ' UP '; do sleep 0.05; done`);
    agents = network.hosts.map((host) => startAgent(host.prefix));
    neighbour = startAgent(network.hosts[0].prefix);
  });
  afterAll(() => network?.destroy());

  describe.each(BACKENDS)('on %s', (backend) => {
    const connect = async (options) => expectExchange(agents, await open(agents, backend, options));

    it('meet at the address that reaches the store', async () => {
      await connect([1, 2].map((host) => ({ reach: 'network', localAddress: `10.88.0.${host}` })));
      expect(peersOf(0)).toEqual(['10.88.0.2']);
      expect(listening(0)).toEqual(['*']);
    });

    it('meet although their names resolve to 127.0.1.1', async () => {
      await connect({ reach: 'network', localAddress: '127.0.1.1' });
      expect(peersOf(0)).toEqual(['10.77.0.2']);
    });

    it("never dial each other's loopback, and say so", async () => {
      const outcomes = await Promise.allSettled(
        startExchange(agents, await open(agents, backend, { hostname: '127.0.1.1' })),
      );
      const failure = { reason: saying(/no way to reach rank .*127.0.1.1.* another host/) };
      expect(outcomes).toMatchObject([failure, failure]);
    });

    it('meet when one has chosen IPv4 and the other IPv6', async () => {
      await connect([{ hostname: '10.77.0.1' }, { hostname: 'fd77::2' }]);
      expect([listening(0), listening(1)]).toEqual([['10.77.0.1'], ['[fd77::2]']]);
    });

    it('go on to IPv6 when IPv4 is turned away', async () => {
      for (const host of [0, 1])
        firewall(host, 'type filter hook output priority 0; meta nfproto ipv4 tcp flags syn reject');
      await connect({ reach: 'network' });
      expect(peersOf(0)).toEqual(['[fd77::2]']);
    });

    it('go on to the next address when the first never answers', async () => {
      for (const host of [0, 1])
        firewall(host, 'type filter hook input priority 0; ip daddr 10.88.0.0/24 drop');
      await connect([1, 2].map((host) => ({ reach: 'network', localAddress: `10.88.0.${host}` })));
      expect(peersOf(0)).toEqual(['10.77.0.2']);
    });

    it('pass over a bridge address that both have, where each finds itself on the same port', async () => {
      await connect({ reach: 'network', localAddress: '10.99.0.1', port: 29600 });
      expect(peersOf(0)).toEqual(['10.77.0.2']);
    });

    it('find differently named interfaces by one CIDR range, and bind nothing else', async () => {
      await connect({ reach: 'network', iface: '10.88.0.0/16' });
      expect([listening(0), listening(1), peersOf(0)]).toEqual([['10.88.0.1'], ['10.88.0.2'], ['10.88.0.2']]);
    });

    it('bind both families of a named interface', async () => {
      await connect({ iface: 'eth0' });
      expect(listening(0)).toEqual(['10.77.0.1', '[fd77::1]']);
    });

    it('meet on a link that has only link-local addresses', async () => {
      await connect({ iface: 'local0' });
      expect(peersOf(0)).toEqual(['[fe80::2]']);
    });

    it('say what is there when an interface or an address is not', async () => {
      const openWith = (options) => expect(agents[1].call('open', 1, backend, options)).rejects;
      await openWith({ iface: 'fast0' }).toMatchObject(saying(/matches 'fast0'.*ens5 \(10.88.0.2\/24/));
      await openWith({ hostname: '10.77.0.1' }).toMatchObject(saying(/cannot listen on 10.77.0.1/));
    });

    it('keep to the ports that a firewall allows, and say when they are too few', async () => {
      for (const host of [0, 1])
        firewall(host, 'type filter hook input priority 0; tcp flags == syn tcp dport != 29600-29601 drop');
      const options = { reach: 'network', port: [29600, 29601] };
      await agents[0].call('close');
      await neighbour.call('open', 0, backend, { ...options, port: 29600 });
      onTestFinished(() => neighbour.call('close'));
      const addresses = await open(agents, backend, options);
      expect(portOf(addresses[0])).toBe(29601);
      await expectExchange(agents, addresses);

      await neighbour.call('open', 0, backend, { ...options, port: 29602 });
      await expect(neighbour.call('open', 0, backend, { ...options, port: 29601 })).rejects.toMatchObject(
        saying(/in use on this host.*wider range/),
      );
    });

    it('meet through NAT at advertised addresses', async () => {
      for (const host of [0, 1])
        firewall(host, 'type nat hook prerouting priority -100; tcp dport 31000 redirect to :29600');
      const addresses = await open(
        agents,
        backend,
        [1, 2].map((host) => ({ port: 29600, advertise: `10.88.0.${host}:31000` })),
      );
      expect(addresses[0].text).toBe(`${backend} 127.0.0.1:29600 10.88.0.1:31000`);
      await expectExchange(agents, addresses);
      expect(peersOf(0)).toEqual(['10.88.0.2']);
    });

    it("use the system's congestion control between them, and if native, Reno within one", async () => {
      const system = run(0, 'cat /proc/sys/net/ipv4/tcp_congestion_control').trim();
      await connect({ reach: 'network' });
      for (const agent of agents) expect(agent.sockets('established').flat()).toContain(system);
      const local = [agents[0], neighbour];
      await expectExchange(local, await open(local, backend, { iface: 'eth0' }));
      const within = backend === 'net' ? system : 'reno';
      for (const agent of local) expect(agent.sockets('established').flat()).toContain(within);
    });

    it('exchange a large message when nearly every send is short', async () => {
      for (const host of [0, 1]) setKernel(host, 'tcp_wmem', '4096 32768 32768');
      const texts = [0, 1].map((rank) =>
        Array.from({ length: 300_000 }, (_, index) => `${rank}:${index}`).join(),
      );
      const addresses = await open(agents, backend, { reach: 'network' });
      const received = await Promise.all(startExchange(agents, addresses, texts));
      expect(received.map((text, rank) => text === texts[1 - rank])).toEqual([true, true]);
    });

    it('take a dial that connects to itself for a refusal', async () => {
      const gone = await neighbour.call('open', 1, backend, { port: 29700 });
      await neighbour.call('close');
      await agents[0].call('open', 0, backend, { port: 29701 });
      setKernel(0, 'ip_local_port_range', '29700 29700');
      await expect(agents[0].call('exchange', gone.bytes, 'anyone?')).rejects.toMatchObject({
        code: 'ERR_DIST_PEER_DIED',
        ...saying(/connection refused|nobody listens/),
      });
    });
  });

  it('say that a name does not resolve', async () => {
    await expect(agents[0].call('open', 0, 'tcp', { hostname: 'elsewhere.invalid' })).rejects.toMatchObject({
      code: 'ERR_DIST_ADDRESS',
      ...saying(/'elsewhere.invalid' in the option hostname does not resolve/),
    });
  });
});
