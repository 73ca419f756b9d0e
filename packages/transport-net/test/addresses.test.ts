import { netTransport } from '@allranks/transport-net';
import { expect, onTestFinished, test } from 'vitest';

test('refuses an option that it does not have', async () => {
  await expect(netTransport.createDevice({ hostName: '127.0.0.1' })).rejects.toThrow(
    /The net transport has no option 'hostName'. It has: iface, hostname, port/,
  );
});

test.each(['', 'localhost:0', '127.0.0.1:70000', '127.0.0.1:0', '[::1'])(
  'says at once that nobody is at the location %j',
  async (location) => {
    const device = await netTransport.createDevice();
    onTestFinished(() => device.close());
    const fields = JSON.parse(Buffer.from(device.createContext(1, 2).address().bytes()).toString());
    const address = Buffer.from(JSON.stringify({ ...fields, location }));
    await expect(device.createContext(0, 2).createPair(1).connect(address)).rejects.toMatchObject({
      code: 'ERR_DIST_PEER_DIED',
      message: expect.stringContaining(`nobody listens at net ${location}`),
    });
  },
);
