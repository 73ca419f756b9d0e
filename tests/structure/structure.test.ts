import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { PACKAGES } from '../../tools/dependency-rules.mjs';
import { readSources } from '../harness/sources.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const packages = readdirSync(join(root, 'packages'));

test('the rules for imports catch each kind of fault, in type imports too', () => {
  const imports = {
    'store/src/a.ts': './b.js',
    'store/src/b.ts': './a.js',
    'cli/src/x/one.ts': '../y/two.js',
    'cli/src/y/two.ts': 'node:fs',
    'cli/src/y/three.ts': '../x/four.js',
    'cli/src/x/four.ts': '../../../store/src/a.js',
    'cli/src/top.ts': './x/one.js',
    'engine/src/links.ts': '@allranks/transport-tcp',
    'stray/src/index.ts': 'node:fs',
    'collectives/src/call/low.ts': '../backend/state.js',
    'collectives/src/backend/state.ts': '../schedule/steps.js',
    'collectives/src/schedule/steps.ts': 'node:fs',
    'collectives/src/builtin/own.ts': '../backend/state.js',
    'collectives/src/training/reducer.ts': '../backend/state.js',
  };
  const folder = mkdtempSync(join(tmpdir(), 'allranks-imports-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [file, specifier] of Object.entries(imports)) {
    const path = join(folder, 'packages', file);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `import type { T } from '${specifier}';\nexport type U = T;\n`);
  }
  const args = ['--config', join(root, 'tools/dependency-rules.mjs'), 'packages/*/src/**/*.ts'];
  const { status, stdout } = spawnSync(join(root, 'tools/node_modules/.bin/depcruise'), args, {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: '0' },
  });
  expect(status).toBeGreaterThan(0);
  for (const finding of [
    'no-cycle-of-files: packages/store/src/a.ts',
    'no-cycle-of-folders: packages/cli/src/x',
    'only-entries-import-subfolders: packages/cli/src/top.ts',
    'packages-are-imported-by-name: packages/cli/src/x/four.ts',
    'packages-import-downwards: packages/engine/src/links.ts',
    'every-package-has-a-place: packages/stray/src/index.ts',
    'collectives-imports-downwards: packages/collectives/src/call/low.ts',
    'groups-know-no-backend: packages/collectives/src/backend/state.ts',
    'the-built-in-backend-knows-no-group: packages/collectives/src/builtin/own.ts',
    'training-and-meshes-use-the-public-api: packages/collectives/src/training/reducer.ts',
  ]) {
    expect(stdout).toContain(finding);
  }
});

test.each(packages)('the manifest of %s follows the same arrows', (name) => {
  const manifest = JSON.parse(readFileSync(join(root, 'packages', name, 'package.json'), 'utf8'));
  const [, allowed] = Object.entries(PACKAGES).find(([pattern]) => new RegExp(`^${pattern}$`).test(name));
  // A strict package manager lets the registry find a transport only from a package that names it.
  const onDemand = name === 'collectives' ? Object.keys(manifest.peerDependenciesMeta) : [];
  const ours = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })
    .filter((dependency) => dependency.startsWith('@allranks/') && !onDemand.includes(dependency))
    .map((dependency) => dependency.split('/')[1]);
  expect(ours.filter((dependency) => !allowed.includes(dependency))).toEqual([]);
});

test('the source of collectives names no transport', () => {
  const names = packages.flatMap((name) => /^transport-(.*)/.exec(name)?.[1] ?? []);
  // The scheme `tcp://` is a store's, and `node:net` is Node's.
  const mention = new RegExp(`(?<!node:)\\b(${names.join('|')})\\b(?!://|:'|\\|file)`, 'g');
  const source = join(root, 'packages/collectives/src');
  const files = readdirSync(source, { recursive: true }).filter((file) => file.endsWith('.ts'));
  expect(files.length).toBeGreaterThan(50);
  expect(files.filter((file) => readFileSync(join(source, file), 'utf8').match(mention))).toEqual([]);
});

test('environment variables are read in one place', () => {
  const readers = readSources()
    .filter(({ text }) => /^(?!\s*\*).*(process\.env[.[]|= process\.env)/m.test(text))
    .map(({ path }) => path);
  // A key's passphrase is also tried as it stands.
  expect(readers).toEqual(['core/src/variables.ts', 'transport-tls/src/credentials.ts']);
});
