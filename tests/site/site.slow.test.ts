import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { guides as guideFiles, readPage } from '../harness/manual.js';
import { lacksCommand } from '../harness/prerequisites.js';
import { isInView, layoutFaults, tones } from './measurements.js';
import { root, useSite } from './open-site.js';

const WIDTHS = [390, 1280];
const GROUP = 'classes/_allranks_collectives.ProcessGroup.html';
const INIT = 'functions/_allranks_collectives.init.html';
const STREAM_DEVICE = 'classes/_allranks_core.StreamDevice.html';
const API_SAMPLE = [
  ...['modules.html', 'modules/_allranks_collectives.html', 'modules/_allranks_conformance.html'],
  ...[GROUP, INIT, STREAM_DEVICE, 'interfaces/_allranks_collectives.InitOptions.html'],
  ...['types/_allranks_core.DistErrorCode.html', 'variables/_allranks_collectives.ALGORITHMS.html'],
];
const CURE = 'guides/troubleshooting.html#ERR_DIST_PEER_SILENT';

const read = (...path) => readFileSync(join(root, ...path), 'utf8');
const headingOf = (name) => /^# (.+)/.exec(readPage(name))[1].replaceAll('`', '');

describe.skipIf(lacksCommand('chromium'))('the site', () => {
  const site = useSite();
  const guides = () => ['index.html', ...site.pagesIn('guides', 'examples')];

  describe('layout', () => {
    test.each(WIDTHS)('at %i px every page fits, with one title and the API in reach', async (width) => {
      const page = await site.open('index.html', width);
      const faults = [];
      for (const path of [...guides(), ...API_SAMPLE]) {
        await page.goto(site.url(path));
        const found = await page.evaluate(layoutFaults);
        if (width === 390) await page.locator('#menu-button').dispatchEvent('click');
        for (const target of ['modules.html', 'ProcessGroup.html']) {
          const link = page.locator(`.shortcuts a[href$="${target}"]:visible`);
          if (!(await link.evaluate(isInView))) found.push(`${target} is out of view`);
        }
        faults.push(...found.map((fault) => `${path}: ${fault}`));
      }
      expect(faults).toEqual([]);
    });

    test('the names of other libraries need no scrolling on a desktop', async () => {
      const page = await site.open('guides/migrating.html');
      const hidden = await page.$$eval('.table-box', (all) =>
        all.map((box) => box.scrollWidth - box.clientWidth),
      );
      expect(new Set(hidden)).toEqual(new Set([0]));
    });

    test('a heading that is all code is in the outline, at the anchor that GitHub gives it', async () => {
      const page = await site.open('guides/collectives.html');
      await page.locator('aside.outline').getByText('allToAll', { exact: true }).click();
      await page.waitForURL(/#alltoall$/);
      expect(await page.locator(':target').textContent()).toBe('allToAll');
    });
  });

  describe('menu', () => {
    test('lists every guide by its heading, in sections ordered by need', async () => {
      const page = await site.open('index.html');
      const labels = await page.locator('#site-menu li a').allTextContents();
      expect(await page.locator('#site-menu h2').allTextContents()).toEqual(
        'Start Guides Transports Extending Reference Internals'.split(' '),
      );
      expect(labels.slice(0, 3)).toEqual([
        'Introduction',
        ...['tutorial.md', 'installing.md'].map(headingOf),
      ]);
      expect(labels).toEqual(expect.arrayContaining(guideFiles.map(headingOf)));
    });

    test('opens inside a phone, and leads to a guide, and from there to the next and back home', async () => {
      const page = await site.open('guides/groups.html', 390, { isMobile: true, hasTouch: true });
      await page.locator('#menu-button').tap();
      expect(await page.locator('#site-menu').evaluate(isInView)).toBe(true);
      await page.locator('#site-menu').getByText(headingOf('tutorial.md'), { exact: true }).tap();
      await page.waitForURL(site.url('guides/tutorial.html'));
      await page.locator('a[rel=next]').tap();
      await page.waitForURL(site.url('guides/installing.html'));
      await page.locator('.brand').tap();
      await page.waitForURL(site.url('index.html'));
    });

    test('shows the entry of a page that is far down in it', async () => {
      const page = await site.open('guides/contributing.html');
      expect(await page.locator('#site-menu [aria-current]').evaluate(isInView)).toBe(true);
    });
  });

  describe('themes', () => {
    test.each([
      { system: 'light', chosen: 'os', shown: 'light' },
      { system: 'dark', chosen: 'os', shown: 'dark' },
      { system: 'light', chosen: 'dark', shown: 'dark' },
      { system: 'dark', chosen: 'light', shown: 'light' },
    ])('a chart is $shown where the system is $system and the choice is $chosen', async (theme) => {
      const page = await site.open('index.html', 390, { colorScheme: theme.system });
      await page.locator('#theme-switch').selectOption(theme.chosen);
      await page.goto(site.url('guides/performance.html'));
      const picture = await page.locator('article img[src*=allreduce]').first().screenshot();
      const { dark, light } = await page.evaluate(tones, picture.toString('base64'));
      const [ground, ink] = theme.shown === 'dark' ? [dark, light] : [light, dark];
      expect(ground).toBeGreaterThan(0.8);
      expect(ink).toBeGreaterThan(0.003);
    });

    test('the labels of every chart have at least 11 px on a phone', async () => {
      const page = await site.open('guides/performance.html', 390);
      const charts = await page.$$eval('article img[src*=allreduce]', (all) =>
        all.map(({ src, width, naturalWidth }) => ({
          file: src.split('/').at(-1),
          scale: width / naturalWidth,
        })),
      );
      expect(charts.map(({ file }) => file).sort()).toEqual(readdirSync(join(root, 'docs/charts')).sort());
      for (const { file, scale } of charts) {
        const sizes = [...read('docs/charts', file).matchAll(/font-size="(\d+)"/g)].map(([, size]) => +size);
        expect(Math.min(...sizes) * scale).toBeGreaterThanOrEqual(11);
      }
    });
  });

  describe('links from inline code', () => {
    /** Each as "code -> Class#member". */
    const linksIn = (path) =>
      [...site.html(path).matchAll(/<a href="([^"]+)" class="code-link"><code[^>]*>([^<]+)/g)].map(
        ([, href, code]) => `${code} -> ${href.replace(/.*_allranks_[^.]+\.|\.html/g, '')}`,
      );

    test('an API name leads to its reference', async () => {
      const page = await site.open('guides/collectives.html');
      await page
        .locator('article p a.code-link', { hasText: /^allReduce\(/ })
        .first()
        .click();
      await page.waitForURL(site.url(`${GROUP}#allreduce`));
      expect(guides().flatMap(linksIn)).toEqual(
        expect.arrayContaining([
          'init -> init',
          'InitOptions -> InitOptions',
          'DistTimeoutError -> DistTimeoutError',
          'shrink() -> ProcessGroup#shrink',
          'abort(reason) -> ProcessGroup#abort',
          'world.newGroup(ranks) -> ProcessGroup#newgroup',
          'waitSync -> Work#waitsync',
          'remoteKey() -> UnboundBuffer#remotekey',
          '.allToAll -> ProcessGroup#alltoall',
          'group.signal -> ProcessGroup#signal',
          'GradientReducer.create -> GradientReducer#create',
        ]),
      );
    });

    test('a name that only coincides with a member is no link to it', async () => {
      const wrong = (paths, pattern) => paths.flatMap(linksIn).filter((link) => pattern.test(link));
      const lowLevel = ['transports', 'transport-internals', 'writing-a-transport', 'stores'];
      expect(wrong(guides(), /^(timeout|signal|name|root|key|stripe|rank|store|Buffer) /)).toEqual([]);
      expect(
        wrong(
          lowLevel.map((name) => `guides/${name}.html`),
          /^(send|recv|close|wait|barrier)\b.* -> ProcessGroup/,
        ),
      ).toEqual([]);

      const page = await site.open('guides/migrating.html');
      const names = page.locator('table', { has: page.locator('th', { hasText: 'torch.distributed' }) });
      expect(await names.locator('td:first-child .code-link').count()).toBeGreaterThan(30);
      expect(await names.locator('td + td .code-link').allTextContents()).toEqual([]);
    });

    test('every error code, in guides and in the reference, leads to its cure', () => {
      const codes = [...guides(), ...site.pagesIn('classes', 'functions', 'interfaces')].flatMap((path) => [
        ...site.html(path).matchAll(/(?:<a href="([^"]+)"[^>]*>)?<code>(ERR_DIST(?:_[A-Z]+)+)<\/code>/g),
      ]);
      expect(codes.length).toBeGreaterThan(20);
      expect(codes.filter(([, href]) => !href).map(([html]) => html)).toEqual([]);
      expect(codes.some(([, href, code]) => href.endsWith(`troubleshooting.html#${code}`))).toBe(true);
    });
  });

  describe('reference', () => {
    test('begins with a list of every package, the most used first', async () => {
      const page = await site.open('modules.html');
      const listed = await page.locator('article dt').allTextContents();
      const named = (names) => names.map((name) => `@allranks/${name}`);
      expect(listed.slice(0, 5)).toEqual(named(['collectives', 'store', 'cli', 'tfjs', 'core']));
      expect(listed).toEqual(expect.arrayContaining(named(readdirSync(join(root, 'packages')))));
    });

    test('groups the members of ProcessGroup by kind, in the order of their source', async () => {
      const page = await site.open(GROUP);
      const groups = page.locator('.tsd-member-group');
      expect(await groups.locator('h2').allTextContents()).toEqual([
        ...['Identity', 'Collectives', 'Messages', 'Objects', 'Faster loops', 'Subgroups'],
        ...['Failures and recovery', 'Closing', 'Observing'],
      ]);
      const source = read('packages/collectives/src/group/process-group.ts');
      const shown = await groups.nth(1).locator('h3 > span').allTextContents();
      const places = shown.map((name) => source.search(new RegExp(`^  (async )?${name}[<(]`, 'm')));
      expect(places).toEqual(places.filter((place) => place > 0).sort((a, b) => a - b));
    });

    test('shows the options of a function at once, and those of a method on a click', async () => {
      const page = await site.open(INIT);
      expect(await page.locator('.option-list dt', { hasText: 'heartbeatTimeout' }).isVisible()).toBe(true);
      await page.goto(site.url(GROUP));
      const options = page.locator('.tsd-member:has(#allreduce) .option-list').first();
      await options.locator('summary').click();
      expect(await options.locator('dt > a:first-child:visible').allTextContents()).toEqual(
        expect.arrayContaining(['op', 'timeout']),
      );
    });

    test('shows what a subclass of StreamDevice supplies and calls, and nothing private', async () => {
      const page = await site.open(STREAM_DEVICE);
      expect(await page.locator('.tsd-member > h3 > span:visible').allTextContents()).toEqual(
        'constructor dial stopListening accept createContext close'.split(' '),
      );
    });

    test('gives each package one introduction', () => {
      const introductions = /<section class="tsd-panel tsd-(comment|typography)">(?!<\/section>)/g;
      const others = site
        .pagesIn('modules')
        .filter((path) => site.html(path).match(introductions)?.length !== 1);
      expect(others).toEqual([]);
    });

    test('has no default that is not a literal, and no type that is neither linked nor well known', () => {
      const html = site
        .pagesIn('classes', 'functions', 'interfaces', 'types', 'variables')
        .map(site.html)
        .join();
      const found = (pattern) => [...new Set([...html.matchAll(pattern)].map(([, text]) => text))];
      expect(found(/signature-symbol"> = (?!&#39;|\d|true|false|null)([^<]+)/g)).toEqual([]);
      const foreign = [
        ...['Omit', 'Partial', 'Pick', 'Readonly', 'Record', 'Required', 'PromiseLike', 'ArrayBufferLike'],
        ...['ArrayBufferView', 'ChildProcess', 'Duplex', 'SecureContextOptions', 'Socket', 'Worker'],
        ...['LayersModel', 'Optimizer', 'Rank', 'Scalar', 'Variable'],
      ];
      const unlinked = found(/(?:<span class="tsd-signature-type">|Inherited from )([A-Z]\w+)/g);
      expect(unlinked.filter((name) => !(name in globalThis) && !foreign.includes(name))).toEqual([]);
    });
  });

  describe('search', () => {
    async function openSearch(width = 1280) {
      const page = await site.open('guides/groups.html', width);
      await page.locator('#search-button').click();
      await page.locator('#search-status', { hasText: 'Type' }).waitFor();
      const results = async (query) => {
        await page.locator('#search-input').fill(query);
        const links = await page.$$eval('#search-results a', (all) => all.map(({ href }) => href));
        return links.map((href) => href.replace(site.url(''), ''));
      };
      return { page, results };
    }

    test('puts first the row or the member that a query names', async () => {
      const { results } = await openSearch();
      const expected = {
        "code: 'ERR_DIST_PEER_SILENT'": CURE,
        ERR_DIST_PEER_SILENT: CURE,
        err_dist_peer_silent: CURE,
        '[1] DistNetworkError [ERR_DIST_PEER_SILENT]: allReduce(float32[4]): rank 0 is silent; see --nnodes':
          CURE,
        'allToAll()': `${GROUP}#alltoall`,
        'world.allToAll(': `${GROUP}#alltoall`,
        'await world.allToAll(output, input);': `${GROUP}#alltoall`,
        allToAll: `${GROUP}#alltoall`,
        'close()': `${GROUP}#close`,
        'store.close()': 'interfaces/_allranks_core.Store.html#close',
        init: INIT,
        heartbeatTimeout: 'interfaces/_allranks_collectives.InitOptions.html#heartbeattimeout',
        ERR_DIST_PEER_SIL: CURE,
        '--nnodes': 'guides/command.html#--nnodes',
        '--nnodes=2': 'guides/command.html#--nnodes',
        '--nproc-per-node': 'guides/command.html#--nproc-per-node',
        ALLRANKS_SECRET: 'guides/environment.html#ALLRANKS_SECRET',
      };
      const first = {};
      for (const query of Object.keys(expected)) [first[query]] = await results(query);
      expect(first).toEqual(expected);
    });

    test('finds the section of a guide by plain words', async () => {
      const { results } = await openSearch();
      expect((await results('where we lose'))[0]).toBe('guides/performance.html#where-we-lose');
      expect((await results('Which ports do I open?'))[0]).toMatch(/^guides\/[\w-]+\.html#./);
    });

    test.each(WIDTHS)('at %i px leads to the row of an error code, and marks it', async (width) => {
      const { page, results } = await openSearch(width);
      await results("code: 'ERR_DIST_PEER_SILENT'");
      await page.keyboard.press('Enter');
      await page.waitForURL(site.url(CURE));
      const row = page.locator('tr:has(:target)');
      await expect.poll(() => row.evaluate(isInView), { timeout: 90_000 }).toBe(true);
      const colours = await row.evaluate((marked) =>
        [marked, marked.previousElementSibling ?? marked.nextElementSibling].map(
          (each) => getComputedStyle(each).backgroundColor,
        ),
      );
      expect(colours[0]).not.toBe(colours[1]);
    });

    test('answers anything with results or with a message', async () => {
      const { page, results } = await openSearch();
      const odd = [
        '',
        ' ',
        'a:',
        ':',
        '*',
        '(',
        '[',
        '\\',
        '^2~',
        '+-',
        '.',
        '__proto__',
        'constructor',
        '😀 日本語',
      ];
      for (const query of [...odd, '<img src=x>', 'a.'.repeat(5000), read('README.md')]) {
        const hasResults = (await results(query)).length > 0;
        expect(await page.locator('#search-status').isVisible(), query).toBe(!hasResults);
      }
      expect(await results('qqqzzz')).toEqual([]);
      expect(await page.locator('#search-status').textContent()).toMatch(/^Nothing found/);
    });

    test('opens with a key, and closes on a result in the same page', async () => {
      const page = await site.open(GROUP);
      await page.keyboard.press('/');
      await page.keyboard.insertText('scan()');
      await page.locator('#search-results a').first().click();
      await page.waitForURL(site.url(`${GROUP}#scan`));
      expect(await page.locator('#search-dialog').isVisible()).toBe(false);
    });
  });
});
