import { execFile } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { lacks, lacksCommand } from '../../../tests/harness/prerequisites.js';
import { ENTRY } from './processes.js';

const REFUSED = 'ERR_DIST_STORE_THREAD Cannot host the store at 127.0.0.1:0: its thread cannot start. ';

/**
 * Hosts stores in a new process, after `prepare` has set its limits, and gives what became of each. It is CommonJS,
 * which unlike a module has not started libuv's threads.
 */
function host(prepare, { stores = 1, flags = [], wrapper = [] } = {}) {
  const source = `
    const { TCPStore } = require(${JSON.stringify(fileURLToPath(ENTRY))});
    const status = (name) => Number(fs.readFileSync('/proc/self/status', 'latin1').split(name + ':')[1].match(/\\d+/));
    const limit = (setting) => child_process.execFileSync('prlimit', ['--pid=' + process.pid, '--core=0', setting]);
    ${prepare};
    const attempt = async () => {
      const store = await TCPStore.listen({ secret: 'word' });
      return 'counted ' + (await store.add('n', 1));
    };
    for (let i = 0; i < ${stores}; i++) attempt().then(console.log, (error) => console.log(error.code, error.message));`;
  return new Promise<string>((resolve) => {
    const [program, ...args] = [...wrapper, process.execPath, ...flags, '-e', source];
    execFile(program, args, (error, stdout, stderr) =>
      resolve(error ? `ended by ${error.signal ?? error.code}: ${stderr}` : stdout.trim()),
    );
  });
}

const leave = (resource, used, mebibytes) =>
  `limit('--${resource}=' + (status('${used}') + ${mebibytes} * 1024) * 1024)`;

describe.skipIf(lacksCommand('prlimit'))("a server's thread", () => {
  test.each([
    ['as', 'VmSize', 'ulimit -v'],
    ['data', 'VmData', 'ulimit -d'],
  ])(
    'names the limit --%s if it does not fit, and starts in what it asks for',
    async (resource, used, advice) => {
      // Otherwise any thread of Node's may take 64 MiB for malloc at any moment.
      const wrapper = ['env', 'MALLOC_ARENA_MAX=1'];
      const outcome = await host(leave(resource, used, 12), { wrapper });
      expect(outcome).toContain(REFUSED);
      expect(outcome).toContain(advice);
      const needed = Number(/needs (\d+) MiB/.exec(outcome)[1]);
      expect(needed).toBeLessThanOrEqual(512);
      const runs = [4, 36].map((spare) => host(leave(resource, used, needed + spare)));
      for (const run of runs) expect(await run).toMatch(/^(counted 1$|ERR_DIST_STORE_THREAD )/);
      const several = await host(leave(resource, used, needed + 8), { stores: 8, wrapper });
      expect(several).toContain(REFUSED);
      expect(several).toContain('counted 1');
    },
  );

  test.skipIf(lacks('root, to become a user who has no other threads', process.getuid() === 0))(
    'names the limit on threads, and needs only one',
    async () => {
      // The limit does not bind root. The other user keeps its access to files, to load the package.
      const allow = (more) =>
        host(`limit('--nproc=' + (status('Threads') + ${more}))`, {
          wrapper: [
            'setpriv',
            `--reuid=${randomInt(50_000, 60_000)}`,
            '--inh-caps=+dac_override',
            '--ambient-caps=+dac_override',
          ],
        });
      const [none, one] = await Promise.all([allow(0), allow(1)]);
      expect(none).toContain(`${REFUSED}The system refuses another thread (EAGAIN): raise \`ulimit -u\``);
      expect(one).toBe('counted 1');
    },
  );
});

test("names the flag that Node's permission model wants for a thread", async () => {
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  expect(await host('', { flags: [permission, '--allow-fs-read=*'] })).toBe(
    `${REFUSED}Node's permission model forbids threads: pass --allow-worker`,
  );
});
