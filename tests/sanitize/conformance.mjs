// Runs the conformance kit on the transports that the arguments name, in a Node that has a sanitizer preloaded.
import { readFileSync } from 'node:fs';
import { checkTransport } from '@allranks/conformance';

const DEVICES = {
  tcp: '../../packages/transport-tcp/test/device.js',
  tls: '../../packages/transport-tls/test/device.js',
  uv: '../../packages/transport-uv/test/device.js',
  shm: '../../packages/transport-shm/test/fixtures/device.mjs?single-copy',
  'uv-striped': '../sockets/striped-device.mjs?uv',
};

for (const name of process.argv.slice(2)) {
  const deviceModule = new URL(DEVICES[name], import.meta.url);
  const { default: createDevice } = await import(deviceModule);
  const { passed } = await checkTransport({
    createDevice,
    deviceModule,
    sizeScale: 0.25,
    timeLimit: 120_000,
  });
  const maps = readFileSync('/proc/self/maps', 'utf8');
  for (const addon of ['engine', name.split('-')[0]]) {
    const path = `${process.env.ALLRANKS_SANITIZED_ADDONS}/${addon}.node`;
    if (!maps.includes(path)) throw new Error(`${path} was not the addon that ran`);
  }
  console.log(`${name}: ${passed.length} cases passed`);
}
