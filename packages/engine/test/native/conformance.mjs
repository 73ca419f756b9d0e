// Runs the conformance kit on the transports that the arguments name, in a Node that has a sanitizer preloaded.
import { readFileSync } from 'node:fs';
import { checkTransport } from '../../../conformance/dist/index.js';

const DEVICES = {
  tcp: 'transport-tcp/test/device.js',
  tls: 'transport-tls/test/device.js',
  uv: 'transport-uv/test/device.js',
  shm: 'transport-shm/test/fixtures/device.mjs?single-copy',
};

for (const name of process.argv.slice(2)) {
  const deviceModule = new URL(`../../../${DEVICES[name]}`, import.meta.url);
  const { default: createDevice } = await import(deviceModule);
  const { passed } = await checkTransport({
    createDevice,
    deviceModule,
    sizeScale: 0.25,
    timeLimit: 120_000,
  });
  const maps = readFileSync('/proc/self/maps', 'utf8');
  for (const addon of ['engine', name]) {
    const path = `${process.env.ALLRANKS_SANITIZED_ADDONS}/${addon}.node`;
    if (!maps.includes(path)) throw new Error(`${path} was not the addon that ran`);
  }
  console.log(`${name}: ${passed.length} cases passed`);
}
