import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { loadAddon } from '../dist/index.js';
import { platformName } from '../dist/platform-name.js';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'allranks-addon-')));
afterAll(() => rmSync(scratch, { recursive: true }));
const OURS = `pigeon-${platformName()}`;

/** Makes a package with these files, and gives the URL of a module in it. */
function pigeon(files, manifest = { optionalDependencies: { [OURS]: '1.2.3' } }) {
  const root = mkdtempSync(join(scratch, 'package-'));
  const all = { 'package.json': JSON.stringify({ name: 'pigeon', ...manifest }), ...files };
  for (const [name, contents] of Object.entries(all)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), contents);
  }
  return pathToFileURL(join(root, 'dist', 'index.js')).href;
}

const platformPackage = (version) => ({
  [`node_modules/${OURS}/package.json`]: JSON.stringify({ version }),
  [`node_modules/${OURS}/wing.node`]: 'no library',
});

test('tries the build, then the prebuilt binary, then the package of the platform', () => {
  const url = pigeon({
    'build/Release/wing.node': 'no library',
    [`prebuilds/${platformName()}/wing.node`]: 'no library',
    ...platformPackage('1.2.3'),
  });
  expect(() => loadAddon(url, 'wing')).toThrow(
    new RegExp(`Release.wing.node does not load.*prebuilds.*does not load.*${OURS}.wing.node does not load`),
  );
});

test.each([
  ['is missing', {}, undefined, `Its optional dependency ${OURS} is not installed.`],
  ['has another version', platformPackage('1.2.4'), undefined, `It needs ${OURS} 1.2.3, and finds 1.2.4.`],
  ['is no dependency', platformPackage('1.2.3'), {}, 'It came with no binary for this platform.'],
])('says so if the package of the platform %s', (_, files, manifest, cause) => {
  expect(() => loadAddon(pigeon(files, manifest), 'wing')).toThrow(
    expect.objectContaining({ code: 'ERR_DIST_ADDON', message: expect.stringContaining(cause) }),
  );
});

test('says so if addons are turned off, and does not advise a build', () => {
  const core = new URL('../dist/index.js', import.meta.url);
  const program = `import { loadAddon } from '${core}';
    try { loadAddon('${pigeon(platformPackage('1.2.3'))}', 'wing') } catch (error) { console.log(error.message) }`;
  const { stdout } = spawnSync(process.execPath, ['--no-addons', '--input-type=module', '-e', program]);
  expect(String(stdout)).toMatch(/Addons are turned off, by --no-addons or by the permission model\.\s*$/);
});
