import { over } from '../failures/setups.js';

const TRANSPORTS = new URL('../executors/transports.js', import.meta.url).href;
const onBuffers = (backend) => over(backend, { execArgv: ['--import', TRANSPORTS] });

/** Every way that a message can travel, with the options of `startRanks`. Only native ones have `waitSync`. */
export const SETUPS = [
  { name: 'tcp', native: true, options: over('tcp') },
  { name: 'shm', native: true, options: over('shm') },
  {
    name: 'shm with single copy',
    native: true,
    options: over('shm', { env: { ALLRANKS_SHM_SINGLE_COPY: '1' } }),
  },
  { name: 'uv', native: true, options: over('uv') },
  { name: 'tls', native: true, options: over('tls') },
  {
    name: 'two interfaces',
    native: true,
    options: over('tcp', { env: { ALLRANKS_SOCKET_IFNAME: 'lo,lo' } }),
  },
  { name: 'unix', native: false, options: over('unix') },
  { name: 'buffers-tcp', native: false, options: onBuffers('buffers-tcp') },
  { name: 'buffers-unix', native: false, options: onBuffers('buffers-unix') },
];
