import { listCases } from '@allranks/conformance';
import { it } from 'vitest';
import createDevice from './device.js';

const deviceModule = new URL('device.js', import.meta.url);
for (const { name, run } of listCases({ createDevice, deviceModule })) it(name, run);
