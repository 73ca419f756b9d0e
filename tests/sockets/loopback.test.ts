import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { lacks, lacksCommand } from '../harness/prerequisites.js';
import { BACKENDS, expectExchange, open, portOf, startAgent, startExchange } from './agents.js';

const agents = [startAgent(['sh', '-c', 'ulimit -n 128 && exec "$@"', 'sh']), startAgent()];
const [first, second] = agents;
const saying = (message) => ({ message: expect.stringMatching(message) });

describe.skipIf(lacksCommand('ss')).each(BACKENDS)('%s', (backend) => {
  it('listens on one port of loopback alone by default', async () => {
    const addresses = await open(agents, backend);
    await expectExchange(agents, addresses);
    expect(first.sockets('listening').map((words) => words[2])).toEqual([
      `127.0.0.1:${portOf(addresses[0])}`,
    ]);
  });

  it('says that a port is taken', async () => {
    const port = portOf(await first.call('open', 0, backend, {}));
    await expect(second.call('open', 1, backend, { port })).rejects.toMatchObject({
      name: 'DistBackendError',
      ...saying(`port ${port} is in use on 127.0.0.1`),
    });
  });

  it('passes no descriptor on to a program that the rank starts, and leaves none behind', async () => {
    const descriptors = () => readdirSync(`/proc/${first.pid}/fd`);
    await first.call('close');
    const before = descriptors();
    await expectExchange(agents, await open(agents, backend));
    const added = descriptors().filter((descriptor) => !before.includes(descriptor));
    // A listener and a connection, and what a native link sleeps on.
    expect(added.length).toBeGreaterThanOrEqual(backend === 'net' ? 2 : 3);
    for (const descriptor of added) {
      const [, flags] = /flags:\s+(\d+)/.exec(
        readFileSync(`/proc/${first.pid}/fdinfo/${descriptor}`, 'utf8'),
      );
      expect(Number.parseInt(flags, 8) & 0o2000000, 'O_CLOEXEC').not.toBe(0);
    }
    await first.call('close');
    await vi.waitFor(() => expect(descriptors().length).toBeLessThanOrEqual(before.length), 30_000);
  });

  it('outlives a lack of descriptors without spinning', async () => {
    const addresses = await open(agents, backend);
    onTestFinished(() => first.call('releaseDescriptors'));
    expect(await first.call('hoardDescriptors')).toBe('EMFILE');
    const visitor = connect(portOf(addresses[0]), '127.0.0.1').on('error', () => {});
    await once(visitor, 'connect');
    expect(await first.call('load', 300)).toBeLessThan(0.25);
    visitor.destroy();
    await first.call('releaseDescriptors');
    await expectExchange(agents, addresses);
  });

  // Node hangs up on the newcomer, and does not tell the program.
  if (backend !== 'net')
    it("takes an idle stranger's descriptor back when it cannot accept", async () => {
      const port = portOf(await first.call('open', 0, backend, {}));
      const visit = () =>
        connect(port, '127.0.0.1')
          .on('error', () => {})
          .resume();
      const stranger = visit();
      await vi.waitFor(() => expect(first.sockets('established')).toHaveLength(1), 30_000);
      onTestFinished(() => first.call('releaseDescriptors'));
      await first.call('hoardDescriptors');
      const next = visit();
      // After ten seconds the stranger would be dropped in any case.
      await vi.waitFor(() => expect(stranger.destroyed).toBe(true), 8000);
      next.destroy();
    });

  it('says which limit to raise when it has no descriptor to look for an interface', async () => {
    await first.call('open', 0, backend, {});
    await first.call('close');
    onTestFinished(() => first.call('releaseDescriptors'));
    await first.call('hoardDescriptors');
    await expect(first.call('open', 0, backend, { iface: 'lo' })).rejects.toMatchObject(
      saying(/`ulimit -n`/),
    );
  });

  it('says which limit to raise when it has no descriptor for a peer, and does not blame that peer', async () => {
    const addresses = await open(agents, backend);
    onTestFinished(() => first.call('releaseDescriptors'));
    await first.call('hoardDescriptors');
    await expect(first.call('exchange', addresses[1].bytes, 'text')).rejects.toMatchObject({
      code: 'ERR_DIST_RESOURCES',
      ...saying(backend === 'net' ? /raise `ulimit -n`/ : /only 128 open files.*raise `ulimit -n`/),
    });
    await first.call('releaseDescriptors');
    await expect(second.call('exchange', addresses[0].bytes, 'text')).rejects.toMatchObject({
      code: 'ERR_DIST_RESOURCES',
      ranks: [0],
    });
  });
});

it.each(['tcp', 'uv'])('a rank on tls and one on %s refuse each other', async (plain) => {
  const outcomes = await Promise.allSettled(startExchange(agents, await open(agents, ['tls', plain])));
  const refusal = { reason: saying(new RegExp(`tls.*${plain}|${plain}.*tls`)) };
  expect(outcomes).toMatchObject([refusal, refusal]);
});

describe.skipIf(lacksCommand('tcpdump') || lacks('root, to capture packets', process.getuid() === 0))(
  'a capture of a run',
  () => {
    const texts = [0, 1].map((rank) =>
      Array.from({ length: 2000 }, (_, line) => `rank ${rank} secret ${line};`).join(''),
    );

    async function capture(backend) {
      const addresses = await open(agents, backend);
      const ports = addresses.map((address) => `port ${portOf(address)}`).join(' or ');
      const tcpdump = spawn('tcpdump', [
        '-i',
        'lo',
        '-U',
        '--immediate-mode',
        '-B',
        '16384',
        '-w',
        '-',
        `tcp and host 127.0.0.1 and (${ports})`,
      ]);
      onTestFinished(() => void tcpdump.kill());
      let [packets, log] = ['', ''];
      tcpdump.stdout.setEncoding('latin1').on('data', (bytes) => (packets += bytes));
      tcpdump.stderr.on('data', (bytes) => (log += bytes));
      await vi.waitFor(() => expect(log).toContain('listening on'), 30_000);

      expect(await Promise.all(startExchange(agents, addresses, texts))).toEqual([texts[1], texts[0]]);
      // Packets are captured in order, so once this shows, so has the whole run.
      connect(portOf(addresses[0]), '127.0.0.1')
        .on('error', () => {})
        .end('THE END')
        .resume();
      await vi.waitFor(() => expect(packets.includes('THE END')).toBe(true), 30_000);
      expect(packets.length).toBeGreaterThan(2 * texts[0].length);
      return packets.match(/rank \d secret/g)?.length ?? 0;
    }

    it('holds the payload on tcp', async () => expect(await capture('tcp')).toBeGreaterThan(3900));
    it('holds none of it on tls', async () => expect(await capture('tls')).toBe(0));
  },
);
