import { checkTransport } from '@allranks/conformance';
import createDevice from './device.js';

const deviceModule = new URL('device.js', import.meta.url);
const { passed } = await checkTransport({ createDevice, deviceModule, sizeScale: 0.1, timeLimit: 90_000 });
console.log(`${passed.length} cases passed`);
