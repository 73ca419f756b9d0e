import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { blocksOf, commandsOf, guides, readPage } from '../harness/manual.js';
import { readSources } from '../harness/sources.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const node = (...args) => execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
const README = '../README.md';
const packages = readdirSync(join(root, 'packages'));
/** What is in backticks in the first cells of a page's tables. */
const rowNamesOf = (page) =>
  [...readPage(page).matchAll(/^\|(.*?)\|/gm)].flatMap(([, cell]) => cell.split('`'));

test('the guides stay under 230 KB together', () => {
  expect(Buffer.byteLength(guides.map(readPage).join(''))).toBeLessThan(230_000);
});

test('the front page leads to every guide', () => {
  expect(guides.filter((page) => !readPage(README).includes(`(docs/${page})`))).toEqual([]);
});

test('guides import from the package that the front page installs', () => {
  const importing = [README, ...guides].filter((page) =>
    blocksOf(page).some(({ code }) => /(from|import|require)\W+@allranks\//.test(code)),
  );
  // A transport is a package of its own, and that page installs what it imports.
  expect(importing).toEqual(['writing-a-transport.md']);
});

test('our packages are installed only from tarballs that a clone writes', () => {
  const tarballs = ['.', ...packages.map((name) => `packages/${name}`)].map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
    return `${name.replace('@', '').replace('/', '-')}-${version}.tgz`;
  });
  const pages = [
    README,
    '../CONTRIBUTING.md',
    ...guides,
    ...packages.map((name) => `../packages/${name}/README.md`),
  ];
  const named = pages
    .flatMap((page) => readPage(page).match(/(npm (install|i)|pnpm add) [^`\n]+/g) ?? [])
    .flatMap((command) => command.split(' '))
    .filter((word) => word.includes('allranks') && !word.startsWith('git+file:'))
    .flatMap((word) => {
      const [before, choices = '', after = ''] = word.split(/[{}]/);
      return choices.split(',').map((choice) => before + choice + after);
    })
    .map((path) => path.replace(/^(\$P|\/path\/to\/allranks\/dist\/packages)\//, ''));
  expect(named).toContain(tarballs[0]);
  expect(named.filter((name) => !tarballs.includes(name))).toEqual([]);
});

test.each([
  ['networking.md', 'tcp'],
  ['shared-memory.md', 'shm'],
  ['tls.md', 'tls'],
  ['ibverbs.md', 'ibverbs'],
  ...packages
    .filter((name) => name.startsWith('transport-'))
    .map((name) => [`../packages/${name}/README.md`, name.split('-')[1]]),
])('%s begins with what to install', (page, transport) => {
  const [first] = commandsOf(page);
  expect(first).toMatch(new RegExp(`^npm install .*transport-${transport}`));
  expect(readPage(page).split('\n## ')[0]).toContain(first);
});

test('every flag of allranks run has its row', () => {
  const flags = node('umbrella/bin/allranks.js', 'run', '--help').match(
    /(?<=^ {2}(-\w, )?)--(?!help)[\w-]+/gm,
  );
  expect(rowNamesOf('command.md')).toEqual(expect.arrayContaining(flags));
});

test('every variable that the packages read or set has its row', () => {
  const sources = readSources().map(({ text }) => text);
  // The code of a warning, and the mark between `spawn` and its children.
  const others = ['ALLRANKS_LOOPBACK_HOSTNAME', 'ALLRANKS_SPAWNED'];
  const listed = [...rowNamesOf('environment.md'), ...others];
  const used = new Set(sources.join('\n').match(/ALLRANKS_[A-Z_]*[A-Z]\b/g));
  expect([...used].filter((name) => !listed.includes(name))).toEqual([]);
});

test('the pictures show what the calls give', () => {
  const drawn = mkdtempSync(join(tmpdir(), 'allranks-pictures-'));
  onTestFinished(() => rmSync(drawn, { recursive: true }));
  node('tools/site/pictures.mjs', drawn);
  const filesIn = (folder) =>
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]);
  expect(filesIn(join(root, 'docs/pictures'))).toEqual(filesIn(drawn));
});
