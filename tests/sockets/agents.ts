import { execFileSync, spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { afterAll, expect } from 'vitest';
import { createCertificates, tlsEnvironment } from '../harness/certificates.js';

export const BACKENDS = ['tcp', 'tls', 'uv', 'net'];

const certificates = createCertificates();
const env = {
  PATH: process.env.PATH,
  ...tlsEnvironment(certificates.issue('rank.test', certificates.authority('root'))),
};
const children = [];

afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
  certificates.remove();
});

/** Starts agent.mjs behind a prefix that keeps the pid. It lives until the test file ends. */
export function startAgent(prefix = []) {
  const [command, ...args] = [
    ...prefix,
    process.execPath,
    fileURLToPath(new URL('agent.mjs', import.meta.url)),
  ];
  const child = spawn(command, args, {
    env,
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    serialization: 'advanced',
  });
  children.push(child);
  const ss = [...prefix, 'ss'];
  const calls = [];
  child.on('message', ({ id, value, error }) => (error ? calls[id].reject(error) : calls[id].resolve(value)));
  child.on('exit', (code, signal) => {
    for (const { reject } of calls) reject(new Error(`The agent ended with ${signal ?? code}`));
  });
  return {
    pid: child.pid,
    call: (action, ...args) =>
      new Promise((resolve, reject) => child.send({ id: calls.push({ resolve, reject }) - 1, action, args })),
    /** What `ss` says of each of the agent's TCP sockets in a state, as lists of words. It lists other tests' too. */
    sockets: (state) =>
      execFileSync(ss[0], [...ss.slice(1), '-HOtnpi', 'state', state], {
        encoding: 'utf8',
        maxBuffer: Infinity,
      })
        .split('\n')
        .filter((line) => line.includes(`pid=${child.pid},`))
        .map((line) => line.split(/\s+/)),
  };
}

/** Opens a device on each of two agents. `backends` and `options` are for both, or a list with one for each. */
export function open(agents, backends, options = {}) {
  const pick = (value, rank) => (Array.isArray(value) ? value[rank] : value);
  return Promise.all(
    agents.map((agent, rank) => agent.call('open', rank, pick(backends, rank), pick(options, rank))),
  );
}

/** Has two agents connect and swap texts. Gives each one's promise. */
export const startExchange = (agents, addresses, texts = ['from rank 0', 'from rank 1']) =>
  agents.map((agent, rank) => agent.call('exchange', addresses[1 - rank].bytes, texts[rank]));

export async function expectExchange(agents, addresses) {
  expect(await Promise.all(startExchange(agents, addresses))).toEqual(['from rank 1', 'from rank 0']);
}

export const portOf = (address) => Number(/:(\d+)$/.exec(address.text)[1]);
