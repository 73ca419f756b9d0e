// Programs that esbuild has bundled, run as real processes beside each kind of installation.
import { execFile, spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type BuildOptions, build } from 'esbuild';
import { afterAll, describe, expect, test } from 'vitest';
import { root } from '../../tools/packages.mjs';
import { installUmbrella } from '../backends/installed-umbrella.js';
import { freePort } from '../harness/ports.js';
import { lacksCommand } from '../harness/prerequisites.js';
import { cleanEnv, nodeBinary } from '../harness/ranks.js';

const scratch = mkdtempSync(join(tmpdir(), 'allranks-bundling-'));
afterAll(() => rmSync(scratch, { recursive: true }));
const folder = () => mkdtempSync(join(scratch, 'folder-'));

/** A project that sees these packages of the workspace and not their dependencies, as under pnpm. */
function linked(...names: string[]): string {
  const project = folder();
  mkdirSync(join(project, 'node_modules/@allranks'), { recursive: true });
  for (const name of names) {
    symlinkSync(join(root, 'packages', name), join(project, 'node_modules/@allranks', name), 'junction');
  }
  return project;
}

const umbrella = folder();
installUmbrella(umbrella);
const separate = linked('collectives', 'store', 'cli', 'transport-tcp', 'transport-net');

/** Bundles a program of a project. The bundle is in that project, unless `into` names another folder. */
async function bundle(
  project: string,
  contents: string,
  { into = project, ...options }: BuildOptions & { into?: string },
) {
  const outfile = join(mkdtempSync(join(into, 'out-')), options.format === 'cjs' ? 'app.cjs' : 'app.mjs');
  const stdin = { contents, resolveDir: project };
  const { warnings } = await build({
    stdin,
    outfile,
    bundle: true,
    platform: 'node',
    logLevel: 'silent',
    ...options,
  });
  expect(warnings).toEqual([]);
  return outfile;
}

function run(file: string, args: string[] = [], more = {}) {
  const env = { ...cleanEnv(), NODE_PATH: undefined, ...more };
  return promisify(execFile)(nodeBinary, [file, ...args], { cwd: scratch, env });
}

/** Rank 0 hosts the store. Each rank prints its backend and the sum. */
const SUM = `(async () => {
  const world = await init({ initMethod: process.argv[2], timeout: 90_000 });
  const sum = await world.allReduce(Int32Array.of(world.rank + 1));
  await world.barrier();
  console.log(world.backend, sum[0]);
  await world.close();
})();`;

async function expectSum(file: string, backend: string, env = {}) {
  const port = await freePort();
  const ranks = [0, 1].map((rank) => run(file, [`tcp://127.0.0.1:${port}?rank=${rank}&world_size=2`], env));
  const outputs = await Promise.all(ranks);
  expect(outputs.map(({ stdout }) => stdout)).toEqual(Array(2).fill(`${backend} 3\n`));
  return outputs.map(({ stderr }) => stderr).join('');
}

const IMPORT = "import { init } from 'allranks';";
const REQUIRE = "const { init } = require('allranks');";
const EXTERNAL = ['allranks', '@allranks/*'];

describe.concurrent('a bundle', () => {
  test.for<[string, string, BuildOptions]>([
    ['as an ES module', IMPORT, { format: 'esm' }],
    ['as minified CommonJS, with require', REQUIRE, { format: 'cjs', minify: true }],
    ['as CommonJS, with our packages external', IMPORT, { format: 'cjs', external: EXTERNAL }],
  ])("%s uses the umbrella's native transports", async ([, head, options]) => {
    expect(await expectSum(await bundle(umbrella, head + SUM, options), 'shm,tcp')).toBe('');
  });

  test("runs gloo from the umbrella's copy", async () => {
    await expectSum(await bundle(umbrella, IMPORT + SUM, { format: 'cjs' }), 'gloo', {
      ALLRANKS_BACKEND: 'gloo',
    });
  });

  test('of the umbrella runs on net and on gloo with no node_modules', async () => {
    const file = await bundle(umbrella, REQUIRE + SUM, { format: 'esm', minify: true, into: scratch });
    expect(await expectSum(file, 'net')).toMatch(/^.*slower transport 'net'.*\n$/);
    await expectSum(file, 'gloo', { ALLRANKS_BACKEND: 'gloo' });
  });

  const head = "import { init } from '@allranks/collectives'; import '@allranks/transport-net';";

  test.for(['esm', 'cjs'] as const)('as %s finds the binary of a transport that it holds', async (format) => {
    const file = await bundle(separate, `${head} import '@allranks/transport-tcp'; ${SUM}`, {
      format,
      external: ['redis'],
    });
    await expectSum(file, 'tcp');

    const alone = join(folder(), `app.${format === 'cjs' ? 'cjs' : 'mjs'}`);
    cpSync(file, alone);
    expect(await expectSum(alone, 'net')).toMatch(/its package is not installed\. Mark .* as external/);
  });

  test('takes no engine of another version', async () => {
    const other = folder();
    const engine = join(other, 'node_modules/@allranks/engine');
    mkdirSync(engine, { recursive: true });
    writeFileSync(join(engine, 'package.json'), '{ "version": "0.0.1" }');
    writeFileSync(join(engine, 'index.js'), '');
    const program =
      "import { tcpTransport } from '@allranks/transport-tcp'; console.log(tcpTransport.isAvailable());";
    const { stdout } = await run(await bundle(separate, program, { format: 'esm', into: other }));
    expect(stdout).toMatch(/is installed as 0\.0\.1, not \d/);
  });

  test.for([
    ['cjs', 'mjs', scratch],
    ['esm', 'mts', umbrella],
  ] as const)(
    'as %s spawns a .%s module, in processes that show nothing of --eval',
    async ([format, extension, into]) => {
      const module = join(folder(), `worker.${extension}`);
      writeFileSync(
        module,
        `export default (rank) => [rank, ...['require', '__dirname', 'fs'].filter((name) => name in globalThis),
        process.execArgv.includes('--eval'), typeof process.argv[1]].join();`,
      );
      const program =
        "import { spawn } from 'allranks'; spawn(process.argv[2], { nprocs: 2 }).then((all) => console.log(...all));";
      const { stdout } = await run(await bundle(umbrella, program, { format, into }), [module]);
      expect(stdout).toBe('0,false,string 1,false,string\n');
    },
  );

  const REDIS = `import { RedisStore } from '@allranks/store';
    RedisStore.connect(process.argv[2]).then(async (store) => {
      console.log(await store.add('count', 7));
      await store.close();
    }, (error) => console.log(error.code));`;

  test('says that redis is missing only when it is used', async () => {
    const file = await bundle(umbrella, REDIS.replace('@allranks/store', 'allranks'), { format: 'esm' });
    expect((await run(file, ['redis://127.0.0.1:1'])).stdout).toBe('ERR_DIST_STORE_NO_REDIS\n');
  });

  test.skipIf(lacksCommand('redis-server'))(
    'uses its own redis as CommonJS, and the installed one as an ES module',
    async ({ onTestFinished }) => {
      const port = await freePort();
      const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''], {
        cwd: scratch,
        stdio: 'ignore',
      });
      onTestFinished(() => void server.kill());
      const project = linked('store');
      symlinkSync(
        realpathSync(join(root, 'packages/store/node_modules/redis')),
        join(project, 'node_modules/redis'),
        'junction',
      );
      const files = [
        await bundle(project, REDIS, { format: 'cjs', into: scratch }),
        await bundle(project, REDIS, { format: 'esm' }),
      ];
      const outputs = await Promise.all(files.map((file) => run(file, [`redis://127.0.0.1:${port}`])));
      expect(outputs.map(({ stdout }) => Number(stdout)).sort((a, b) => a - b)).toEqual([7, 14]);
    },
  );
});
