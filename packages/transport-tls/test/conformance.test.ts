import { listCases } from '@allranks/conformance';
import { afterAll, it } from 'vitest';
import { createCertificates, tlsEnvironment } from '../../../tests/harness/certificates.js';
import createDevice from './device.js';

const certificates = createCertificates();
afterAll(certificates.remove);
// The suite's child processes inherit it.
Object.assign(process.env, tlsEnvironment(certificates.issue('rank.test', certificates.authority('root'))));

const deviceModule = new URL('device.js', import.meta.url);
for (const { name, run } of listCases({ createDevice, deviceModule })) it(name, run);
