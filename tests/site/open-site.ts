// Builds the site once, and opens its pages in Chromium, from files and with no network.
import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type Browser, type BrowserContextOptions, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** To be called in a suite. */
export function useSite() {
  let folder: string;
  let browser: Browser;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'allranks-site-'));
    await new Promise((resolve, reject) => {
      execFile(process.execPath, ['tools/docs.mjs', folder], { cwd: root }, (error, stdout) =>
        error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
      );
    });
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
  });

  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  const url = (path: string) => `${pathToFileURL(folder).href}/${path}`;

  return {
    url,
    html: (path: string) => readFileSync(join(folder, path), 'utf8'),
    pagesIn: (...folders: string[]) =>
      folders.flatMap((name) => readdirSync(join(folder, name)).map((file) => `${name}/${file}`)),

    /** A page for one test, which fails if a script throws or a file does not load. */
    async open(path: string, width = 1280, options: BrowserContextOptions = {}) {
      const page = await browser.newPage({ viewport: { width, height: 800 }, offline: true, ...options });
      const errors: string[] = [];
      page.setDefaultTimeout(90_000);
      page.on('pageerror', (error) => errors.push(String(error)));
      page.on('console', (message) => {
        if (message.type() === 'error') errors.push(`${message.text()} ${message.location().url}`);
      });
      onTestFinished(async () => {
        await page.close();
        expect(errors).toEqual([]);
      });
      await page.goto(url(path));
      return page;
    },
  };
}
