import { randomUUID } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { createCertificates, tlsEnvironment } from '../harness/certificates.js';
import { freePort } from '../harness/ports.js';
import { createWorkbench, documented, expectedSums, expectTraining, root, sumsIn } from './project.js';

vi.setConfig({ testTimeout: 300_000, hookTimeout: 300_000 });

const bench = await createWorkbench();
const certificates = createCertificates();
const tls = tlsEnvironment(certificates.issue('rank', certificates.authority('root')));
const ours = (...names) => names.map((name) => bench.tarball(`allranks-${name}`));
const filesIn = (folder) => readdirSync(folder, { recursive: true }).map(String);
const PREBUILDS = `prebuilds/${process.platform}-${process.arch}`;

beforeAll(async () => {
  await bench.run(root, ['node', 'tools/pack.mjs', bench.tarballs]);
  const example = join(root, 'examples', 'transport-unix');
  await bench.run(example, ['npm', 'pack', '--pack-destination', bench.tarballs]);
});
afterAll(() => {
  bench.remove();
  certificates.remove();
});

/** Runs an allreduce on two ranks with no launcher. */
async function expectAllReduce(project, backend, node = 'node') {
  const file = pathToFileURL(join(project.path, `${randomUUID()}.store`));
  const meeting = backend === 'gloo' ? `tcp://127.0.0.1:${await freePort()}` : file;
  const outputs = await Promise.all(
    [0, 1].map((rank) =>
      project.run([node, 'sum.js', '@allranks/collectives', `${meeting}?rank=${rank}&world_size=2`], {
        ...tls,
        ALLRANKS_BACKEND: backend,
      }),
    ),
  );
  expect(sumsIn(outputs.join(''))).toEqual(expectedSums(2, backend));
}

// The flag spares npm its questions about the transports that are left out.
const INSTALL = { npm: ['npm', 'install', '--legacy-peer-deps'], pnpm: ['pnpm', 'add'] };
const tarballsOf = { P: bench.tarballs };

describe.each(['npm', 'pnpm'])('separate packages, with %s', (manager) => {
  let project: ReturnType<typeof bench.project>;
  const install = (...names) => project.run([...INSTALL[manager], ...ours(...names)]);

  test('the documented command gives an allreduce over tcp, and no other transport', async () => {
    project = bench.project(manager);
    await project.run(documented(manager, 'installing.md', 'Only what you need'), tarballsOf);
    await expectAllReduce(project, 'tcp');

    const files = filesIn(join(project.path, 'node_modules'));
    expect(files.filter((file) => /transport-(?!tcp)\w+[/@]/.test(file))).toEqual([]);
    const addons = files.filter((file) => file.endsWith('.node'));
    expect(new Set(addons.map((file) => file.split('/').at(-1)))).toEqual(
      new Set(['engine.node', 'tcp.node']),
    );
    const symbols = await project.run(['nm', '-D', ...addons.map((file) => join('node_modules', file))]);
    expect(symbols).toContain('napi_create_external');
    expect(symbols).not.toMatch(/ (SSL_|EVP_|ibv_|uv_tcp_)/);
    await expect(expectAllReduce(project, 'tls')).rejects.toThrow(
      'Install the package @allranks/transport-tls',
    );
  });

  test('tls works once it is added', async () => {
    await install('transport-tls');
    await expectAllReduce(project, 'tls');
  });

  test('so does the backend gloo', async () => {
    await install('backend-gloo');
    await expectAllReduce(project, 'gloo');
  });

  test("a third party's transport is found by its name", async () => {
    await install('transport-unix');
    await expectAllReduce(project, 'unix');
  });

  test.runIf(manager === 'npm')('a damaged binary is an error, and its cure works', async () => {
    const folder = realpathSync(join(project.path, 'node_modules/@allranks/transport-tcp'));
    writeFileSync(join(folder, PREBUILDS, 'tcp.node'), 'damaged');
    await expect(expectAllReduce(project, 'tcp')).rejects.toThrow(`run \`npx cmake-js build\` in ${folder}`);
    await bench.run(folder, ['npx', '--yes', 'cmake-js', 'build']);
    await expectAllReduce(project, 'tcp');
  });
});

test('the backend gloo works with no engine and no binary installed', async () => {
  const project = bench.project('gloo-alone');
  await project.run([...INSTALL.npm, ...ours('core', 'store', 'collectives', 'backend-gloo')]);
  expect(
    filesIn(join(project.path, 'node_modules')).filter((file) => /\.node$|@allranks\/engine/.test(file)),
  ).toEqual([]);
  await expectAllReduce(project, 'gloo');
});

test('pnpm 10 takes the documented command too', async () => {
  const project = bench.project('pnpm-10');
  await project.run(documented('npx --yes pnpm@10', 'installing.md', 'Only what you need'), tarballsOf);
  await expectAllReduce(project, 'tcp');
});

describe('the umbrella', () => {
  const launch = (project, backend) =>
    project.run(['npx', '--no', 'allranks', 'run', '-n', '4', 'sum.js', 'allranks'], {
      // With certificates in the environment, the default backend would be tls.
      ...(backend && tls),
      ALLRANKS_BACKEND: backend,
    });
  let project: ReturnType<typeof bench.project>;

  test.each(['pnpm', 'npm'])('gives the command and the API, with %s', async (manager) => {
    project = bench.project(`umbrella-${manager}`);
    bench.lookups.length = 0;
    await project.run(documented(manager, 'installing.md', 'Everything in one package'), tarballsOf);
    expect(bench.lookups).toEqual([]);
    expect(sumsIn(await launch(project, undefined))).toEqual(expectedSums(4, 'shm,tcp'));
  });

  test('brings no install script, and runs TypeScript', async () => {
    expect(readFileSync(join(project.path, 'package-lock.json'), 'utf8')).not.toContain('hasInstallScript');
    writeFileSync(join(project.path, 'enum.ts'), 'enum Answer { Right = 42 }\nconsole.log(Answer.Right);');
    expect(await project.run(['npx', '--no', 'allranks', 'run', '-n', '1', 'enum.ts'])).toContain('42');
  });

  test('has the backend gloo', async () => {
    const command = ['npx', '--no', 'allranks', 'run', '-n', '2', '--backend', 'gloo', 'sum.js', 'allranks'];
    expect(sumsIn(await project.run(command))).toEqual(expectedSums(2, 'gloo'));
  });

  test('installs no TensorFlow.js, and names it when allranks/tfjs is imported', async () => {
    expect(existsSync(join(project.path, 'node_modules/@tensorflow'))).toBe(false);
    await expect(project.run(['node', '-e', "import('allranks/tfjs')"])).rejects.toThrow(
      '@tensorflow/tfjs-core',
    );
  });

  // pnpm is the one that lets a package find only what it names.
  test('trains with @tensorflow/tfjs beside it', async () => {
    const project = bench.project('tfjs');
    await project.run([...INSTALL.pnpm, '--ignore-scripts', bench.tarball('allranks'), '@tensorflow/tfjs@4']);
    await expectTraining(project, 'allranks/tfjs', 'tfjs');
  });

  test('has types, and can be required', async () => {
    const names = "const { init, TCPStore, createDevice, spawn } = require('allranks');";
    const output = await project.run([
      'node',
      '-p',
      `${names} [init, TCPStore, createDevice, spawn].map((f) => f.name).join()`,
    ]);
    expect(output.trim()).toBe('init,TCPStore,createDevice,spawn');

    writeFileSync(
      join(project.path, 'typed.ts'),
      "import { init } from 'allranks';\n(await init()).rank.trim();",
    );
    const types = ['--typeRoots', join(root, 'node_modules/@types'), '--types', 'node'];
    const tsc = [join(root, 'node_modules/.bin/tsc'), '--noEmit', '--skipLibCheck', '--module', 'nodenext'];
    await expect(project.run([...tsc, ...types, 'typed.ts'])).rejects.toThrow(
      "Property 'trim' does not exist on type 'number'",
    );
  });

  test.each(['npm', 'pnpm'])(
    'combines its own transports with others beside it, with %s',
    async (manager) => {
      const project = bench.project(`beside-${manager}`);
      const [shell, flag, command] = documented(manager, 'tls.md');
      await project.run([shell, flag, `${command} ${ours('transport-unix')}`], tarballsOf);
      for (const backend of ['shm,tls', 'tls,shm', 'unix']) {
        expect(sumsIn(await launch(project, backend))).toEqual(expectedSums(4, backend));
      }
    },
  );

  test('the documented override lets pnpm install a transport that does not name core as a peer', async () => {
    const source = bench.project('no-peer', {
      name: 'no-peer',
      version: '1.0.0',
      dependencies: { '@allranks/core': '*' },
    });
    await source.run(['npm', 'pack']);
    const project = bench.project('override');
    const install = () =>
      project.run([...INSTALL.pnpm, ...ours('core'), join(source.path, 'no-peer-1.0.0.tgz')]);
    await expect(install()).rejects.toThrow('404');
    await project.run(documented('pnpm', 'installing.md', 'Adding a transport'), tarballsOf);
    expect(await install()).toContain('+ no-peer');
  });
});

describe('all packages', () => {
  let project: ReturnType<typeof bench.project>;
  const nodes = {};
  const launch = (node, size, backend, script) =>
    project.run([node, 'node_modules/@allranks/cli/bin/allranks.js', 'run', '-n', size, script], {
      ...tls,
      ALLRANKS_BACKEND: backend,
    });

  beforeAll(async () => {
    project = bench.project('all');
    const all = readdirSync(bench.tarballs).map((name) => join(bench.tarballs, name));
    await project.run([...INSTALL.npm, ...all, '@tensorflow/tfjs-core@4', '@tensorflow/tfjs-backend-cpu@4']);
    for (const name of ['cases', 'run-cases.js']) {
      cpSync(join(root, 'tests/collectives', name), join(project.path, name), { recursive: true });
    }
    for (const major of [20, 22, 24]) {
      const here = process.versions.node.startsWith(`${major}.`);
      const command = [...(here ? ['node'] : ['npx', '--yes', `node@${major}`]), '-p', 'process.execPath'];
      nodes[major] = (await project.run(command)).trim().split('\n')[0];
    }
  });

  test('hold a licence, a README and maps that resolve, and no script or junk', () => {
    const modules = join(project.path, 'node_modules');
    const names = ['allranks', ...readdirSync(join(root, 'packages')).map((name) => `@allranks/${name}`)];
    for (const folder of names.map((name) => join(modules, name))) {
      const files = filesIn(folder);
      expect(files, folder).toEqual(expect.arrayContaining(['LICENSE', 'README.md']));
      expect(files.filter((file) => /(^|\/)(test|fuzz|build)\/|tsbuildinfo|tsconfig/.test(file))).toEqual([]);
      expect(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).scripts).toBeUndefined();
      const sources = files
        .filter((file) => file.endsWith('.map'))
        .map((file) => join(folder, file))
        .flatMap((map) =>
          JSON.parse(readFileSync(map, 'utf8')).sources.map((path) => join(dirname(map), path)),
        );
      expect(sources).not.toEqual([]);
      expect(sources.filter((source) => !existsSync(source))).toEqual([]);
    }
  });

  test('distribute an optimizer with no tfjs-layers, and a model with no @tensorflow/tfjs', async () => {
    await expectTraining(project, '@allranks/tfjs', 'tfjs-backend-cpu', 'tfjs-core');
    await project.run([...INSTALL.npm, '@tensorflow/tfjs-layers@4']);
    await expectTraining(project, '@allranks/tfjs', 'tfjs-backend-cpu', 'tfjs-core', 'tfjs-layers');
  });

  test.each([20, 22, 24])('can be required, and their binaries run, on Node %i', async (major) => {
    const names = readdirSync(join(root, 'packages')).map((name) => `require('@allranks/${name}');`);
    const version = await project.run([nodes[major], '-p', `${names.join('')} process.version`]);
    expect(version).toMatch(new RegExp(`^v${major}\\.`));
    for (const backend of ['shm', 'tcp', 'tls', 'uv', 'gloo'])
      await expectAllReduce(project, backend, nodes[major]);
  });

  describe.concurrent.each(['tcp', 'tls', 'uv', 'unix'])('on Node 24, %s', (backend) => {
    test('passes the conformance kit', async () => {
      const output = await project.run([nodes[24], 'conform.js'], { ...tls, ALLRANKS_BACKEND: backend });
      expect(output).toMatch(/^\d\d+ cases passed/);
    });

    // Once for each executor.
    test.runIf(['tcp', 'unix'].includes(backend))('passes the collectives suite', async () => {
      expect(await launch(nodes[24], '2', backend, 'run-cases.js')).toMatch(
        new RegExp(`\\d\\d+ cases passed on 2 ranks over ${backend}`),
      );
    });
  });

  test.each(['tcp', 'unix'])('reduce a Float16Array on Node 24, over %s', async (backend) => {
    const output = await launch(nodes[24], '2', backend, 'float16.js');
    expect(output.match(/Float16Array .*/g)).toEqual(['Float16Array 1.5,2048', 'Float16Array 1.5,2048']);
  });
});
