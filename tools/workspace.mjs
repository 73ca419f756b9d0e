// What `npm start`, `npm test` and the other root scripts run. It needs only Node: pnpm comes through npx.
import { spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const [task, ...rest] = process.argv.slice(2);

function run(command, ...args) {
  const PATH = join(root, 'node_modules', '.bin') + delimiter + process.env.PATH;
  const { status, error } = spawnSync(command, args, {
    cwd: root,
    stdio: 'inherit',
    shell: process.platform === 'win32',
    env: { ...process.env, PATH, NX_DAEMON: 'false' },
  });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const nx = (target, ...args) => run('nx', 'run-many', '--target', target, '--output-style=static', ...args);

function install() {
  run('npx', '--yes', 'pnpm@10', 'install', '--frozen-lockfile', '--config.confirm-modules-purge=false');
}

const tasks = {
  build: () => nx('build'),
  start() {
    tasks.build();
    run('node', 'packages/cli/bin/allranks.js', 'run', '-n', '4', 'examples/allreduce.js');
  },
  test() {
    tasks.build();
    nx('test', '--parallel=1', ...rest);
  },
  typecheck: () => nx('typecheck'),
  lint() {
    nx('lint');
    run('biome', 'check', '--error-on-warnings', '.');
    run('node', 'tools/check-dependencies.mjs');
  },
  format: () => run('node', 'tools/lint.mjs', '--write'),
};

install();
tasks[task]();
