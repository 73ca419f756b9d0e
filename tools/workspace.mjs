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

const pnpm = (...args) => run('npx', '--yes', 'pnpm@10', ...args);
// nx runs each package's script with the pnpm on the path, which npx puts there.
const nx = (...args) => pnpm('exec', 'nx', ...args);
const everywhere = (target, ...args) => nx('run-many', '--target', target, '--output-style=static', ...args);

const testFiles = (...args) =>
  run('vitest', 'run', '--root', 'tests', '--config', '../vitest.config.mjs', ...args);

function install() {
  pnpm('install', '--frozen-lockfile', '--config.confirm-modules-purge=false');
}

let built = false;
function build() {
  if (!built) everywhere('build');
  built = true;
}

function afterBuild(tool, ...args) {
  build();
  run('node', join('tools', tool), ...args);
}

const tasks = {
  build,
  start() {
    build();
    run('node', 'packages/cli/bin/allranks.js', 'run', '-n', '4', 'examples/allreduce.js');
  },
  test() {
    build();
    everywhere('test', ...rest);
  },
  'test:slow'() {
    build();
    testFiles('.slow.test.ts');
    testFiles('--no-file-parallelism', '.alone.test.ts');
  },
  'test:release': () => testFiles('--maxConcurrency', '2', '.platform.test.ts', ...rest),
  'test:platforms'() {
    afterBuild('prebuild.mjs', 'linux-x64', 'linux-arm64', 'win32-x64');
    tasks['test:release']();
  },
  typecheck() {
    build();
    // What the projects' own typecheck targets do, with Node's and the language's types read only once.
    run('tsc', '--project', 'tsconfig.sources.json');
    // Apart, because the browser's globals must not be known to the rest.
    run('tsc', '--project', 'tools/site/browser');
  },
  lint() {
    // One run at the root covers what the projects' own lint targets do, and the files between them.
    run('node', 'tools/lint.mjs');
    run(
      'tools/node_modules/.bin/depcruise',
      '--config',
      'tools/dependency-rules.mjs',
      'packages/*/src/**/*.ts',
    );
    run('node', 'tools/tidy.mjs');
  },
  pack: () => afterBuild('pack.mjs'),
  binaries: () => afterBuild('prebuild.mjs', ...rest),
  docs() {
    afterBuild('docs-code.mjs');
    run('node', 'tools/docs.mjs');
  },
  api: () => afterBuild('api-report.mjs', '--write'),
  release: () => nx('release', '--skip-publish', ...rest),
  'check:api': () => afterBuild('api-report.mjs'),
  'check:packages'() {
    tasks.pack();
    run('node', 'tools/pack-check.mjs');
  },
  'check:git'() {
    process.env.ALLRANKS_TEST_GIT = '1';
    testFiles('install-from-git');
  },
  'check:release': () => nx('release', 'patch', '--dry-run', '--skip-publish'),
  check() {
    for (const name of ['lint', 'typecheck', 'check:api', 'check:packages', 'check:release', 'docs']) {
      console.log(`\n--- ${name}`);
      tasks[name]();
    }
  },
  format: () => run('node', 'tools/lint.mjs', '--write'),
};

install();
tasks[task]();
