import { spawn } from 'node:child_process';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { freePort } from '../harness/ports.js';
import { createWorkbench, expectedSums, root, sumsIn } from './project.js';

const OWN = `${process.platform}-${process.arch}`;
const bench = await createWorkbench();
const host = `127.0.0.1:${await freePort()}`;
const url = `http://${host}/`;
let registry: ReturnType<typeof spawn>;

async function startRegistry() {
  const home = bench.project('verdaccio');
  await home.run(['npm', 'install', 'verdaccio@6.1']);
  const packages = { '**': { access: '$all', publish: '$all' } };
  const config = {
    storage: 'storage',
    packages,
    web: { enable: false },
    log: { type: 'stdout', level: 'error' },
  };
  writeFileSync(join(home.path, 'config.yaml'), JSON.stringify(config));
  const command = ['node_modules/verdaccio/bin/verdaccio', '--config', 'config.yaml', '--listen', host];
  registry = spawn(process.execPath, command, { cwd: home.path, stdio: 'ignore' });
  await vi.waitFor(() => fetch(`${url}-/ping`), { timeout: 120_000, interval: 200 });
}

/** This machine's binaries stand in for those of other platforms, which only have to be left alone. */
async function pack() {
  const binaries = join(bench.folder, 'binaries');
  const place = (platform, name) =>
    cpSync(join(root, 'packages', name, 'build/Release'), join(binaries, platform, name), {
      recursive: true,
    });
  for (const name of ['engine', 'transport-tcp', 'transport-shm']) place(OWN, name);
  for (const platform of [OWN.replace('linux', 'linuxmusl'), 'darwin-arm64']) place(platform, 'engine');
  await bench.run(root, ['node', 'tools/pack.mjs', bench.tarballs, '--binaries', binaries]);
}

beforeAll(async () => {
  await Promise.all([startRegistry(), pack()]);
  const publisher = bench.project('publisher', {}, url);
  const needed = readdirSync(bench.tarballs).filter((name) =>
    /^allranks-(co[rl]|store|engine|transport-(tcp|shm))/.test(name),
  );
  const flags = ['--access', 'public', '--registry', url, `--//${host}/:_authToken=anybody`];
  await Promise.all(
    needed.map((name) => publisher.run(['npm', 'publish', ...flags, join(bench.tarballs, name)])),
  );
});
afterAll(() => {
  registry?.kill('SIGKILL');
  bench.remove();
});

/** The package of each binary that a project has. */
function binariesIn({ path }) {
  const files = readdirSync(join(path, 'node_modules'), { recursive: true }).map(String);
  return [
    ...new Set(files.filter((file) => file.endsWith('.node')).map((file) => file.split('/').at(-2))),
  ].sort();
}

test.each(['npm', 'pnpm'])(
  "%s installs two packages by name, with only this platform's binaries",
  async (manager) => {
    const project = bench.project(manager, {}, url);
    await project.run([manager, 'add', '@allranks/collectives', '@allranks/transport-tcp']);
    expect(binariesIn(project)).toEqual([`engine-${OWN}`, `transport-tcp-${OWN}`]);
    const meeting = `${pathToFileURL(join(project.path, 'store'))}?world_size=2`;
    const outputs = await Promise.all(
      [0, 1].map((rank) =>
        project.run(['node', 'sum.js', '@allranks/collectives', `${meeting}&rank=${rank}`]),
      ),
    );
    expect(sumsIn(outputs.join(''))).toEqual(expectedSums(2, 'tcp'));
  },
);

const launch = (project) => project.run(['npx', '--no', 'allranks', 'run', '-n', '2', 'sum.js', 'allranks']);

test('the umbrella gets its binaries from the registry, and the doctor names them', async () => {
  const project = bench.project('umbrella', {}, url);
  await project.run(['pnpm', 'add', bench.tarball('allranks')]);
  expect(binariesIn(project)).toEqual(
    ['engine', 'transport-shm', 'transport-tcp'].map((name) => `${name}-${OWN}`),
  );
  expect(sumsIn(await launch(project))).toEqual(expectedSums(2, 'shm,tcp'));
  const report = await project.run(['npx', '--no', 'allranks', 'doctor']);
  expect(report).toMatch(new RegExp(`\\n  engine +\\S+/engine-${OWN}/engine.node\\n`));
});

test('without optional dependencies it runs on net, and says what is missing', async () => {
  const project = bench.project('omitted', {}, url);
  await project.run(['npm', 'install', '--omit=optional', bench.tarball('allranks')]);
  expect(binariesIn(project)).toEqual([]);
  const output = await launch(project);
  expect(sumsIn(output)).toEqual(expectedSums(2, 'net'));
  expect(output).toContain(`@allranks/engine-${OWN} is not installed`);
});
