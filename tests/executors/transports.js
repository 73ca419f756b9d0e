// Registers the transports on which the portable executor runs: `net` and `unix`, StreamDevices, and `buffers-<name>`,
// whose contexts have nothing but the pairs and unbound buffers of the transport <name>.
import { createDevice, registerTransport } from '@allranks/core';
import '@allranks/transport-net';
import 'allranks-transport-unix';

const onlyBuffers = (context) => ({
  rank: context.rank,
  size: context.size,
  createPair: (rank) => context.createPair(rank),
  getPair: (rank) => context.getPair(rank),
  createUnboundBuffer: (data) => context.createUnboundBuffer(data),
  close: () => context.close(),
});

for (const inner of ['tcp', 'unix']) {
  registerTransport({
    name: `buffers-${inner}`,
    isAvailable: () => true,
    async createDevice(options) {
      const device = await createDevice(inner, options);
      return {
        createContext: (...settings) => onlyBuffers(device.createContext(...settings)),
        close: () => device.close(),
      };
    },
  });
}
