import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lacksCommand } from '../harness/prerequisites.js';

const root = fileURLToPath(new URL('../..', import.meta.url));

describe.skipIf(lacksCommand('chromium'))('the site', () => {
  let site: string;
  let browser: Browser;
  let page: Page;
  const errors: Error[] = [];

  beforeAll(async () => {
    site = mkdtempSync(join(tmpdir(), 'allranks-site-'));
    await promisify(execFile)(process.execPath, ['tools/docs.mjs', site], { cwd: root });
    browser = await chromium.launch({
      executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
      args: [
        '--disable-gpu',
        '--disable-quic',
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
      ],
    });
    page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    page.setDefaultTimeout(90_000);
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(pathToFileURL(join(site, 'index.html')).href);
  }, 300_000);

  afterAll(async () => {
    await browser?.close();
    rmSync(site, { recursive: true, force: true });
  });

  test('lists every package and every guide', async () => {
    const navigation = page.locator('.site-menu');
    await navigation.getByText('@allranks/core', { exact: true }).waitFor();
    const listed = (await navigation.locator('a').allTextContents()).map((text) => text.trim());
    const packages = readdirSync(join(root, 'packages')).map((name) => `@allranks/${name}`);
    const guides = readdirSync(join(root, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) =>
        readFileSync(join(root, 'docs', name), 'utf8')
          .match(/^# (.+)/m)[1]
          .replaceAll('`', ''),
      );
    expect(listed).toEqual(expect.arrayContaining([...packages, ...guides]));
  });

  test('has a search that finds allReduce, and leads to its example', async () => {
    await page.locator('#tsd-search-trigger').click();
    // The index loads by itself, and a query that comes before it finds nothing. Until then, the status says so.
    await page.waitForFunction("!document.querySelector('#tsd-search-status').textContent");
    // All at once: a pause between keys would draw the results again, perhaps in the middle of the click.
    await page.locator('#tsd-search-input').fill('allReduce');
    await page.locator('#tsd-search-results a[href$="ProcessGroup.html#allreduce"]').click();
    // The page is parsed in slices, so a heading can be there before its text. It is hidden until its script ran.
    await page.waitForURL(/ProcessGroup\.html#allreduce$/, { waitUntil: 'load' });
    const member = page.locator('section.tsd-member', { has: page.locator('#allreduce') });
    await member.waitFor({ state: 'visible' });
    expect(await member.innerText()).toMatch(/Example[\s\S]*\.allReduce\(/);
    expect(errors).toEqual([]);
  });
});
