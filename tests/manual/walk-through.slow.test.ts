// Follows the manual as a reader does: from the tarballs, in a folder outside the checkout, with its own commands.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { blocksOf, commandsOf, readPage } from '../harness/manual.js';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { createWorkbench, root } from '../packaging/project.js';

const bench = await createWorkbench();
beforeAll(() => bench.run(root, ['node', 'tools/pack.mjs', bench.tarballs]));
afterAll(() => bench.remove());

function shell(folder, script, prefix = []) {
  const here = script.replaceAll('/path/to/allranks/dist/packages', bench.tarballs);
  return bench.run(folder, [...prefix, 'bash', '-ec', here], { P: bench.tarballs });
}

function saveFiles(folder, blocks) {
  for (const { file, code } of blocks.filter((block) => block.file)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), code);
  }
}

const linesOf = (text) => text.split('\n').filter(Boolean).sort();

describe('the tutorial', () => {
  const PAGE = 'tutorial.md';
  const TWO_MACHINES = 'A second machine';
  const project = join(bench.folder, 'ranks');
  const sections = readPage(PAGE).match(/(?<=^## ).+/gm);
  const outputsOf = (section) => blocksOf(PAGE, section).filter(({ language }) => language === 'text');

  beforeAll(async () => {
    await shell(bench.folder, commandsOf(PAGE)[0]);
    saveFiles(project, blocksOf(PAGE));
  });

  test.each(sections.slice(0, sections.indexOf(TWO_MACHINES)))('%s prints what it shows', async (section) => {
    const printed = await shell(project, commandsOf(PAGE, section).join('\n'));
    expect(linesOf(printed)).toEqual(linesOf(outputsOf(section)[0].code));
  });

  test.skipIf(lacksNamespaces())(
    'two machines meet through the ports that it lists, with all others shut',
    async () => {
      const { hosts, destroy } = createNetwork(2);
      onTestFinished(destroy);
      const rows = [...readPage(PAGE).matchAll(/^\| ([\d-]+) \| (the first|both) machine/gm)];
      expect(rows).toHaveLength(2);
      for (const [index, host] of hosts.entries()) {
        const open = rows.filter(([, , where]) => index === 0 || where === 'both').map(([, ports]) => ports);
        host.wallIn('drop', `{ ${open.join(', ')} }`);
      }
      await expect.poll(() => hosts.every((host) => host.isUp()), { timeout: 60_000 }).toBe(true);

      const [makeSecret, ...launches] = commandsOf(PAGE, TWO_MACHINES);
      await shell(project, makeSecret);
      const folders = [project, `${project}-elsewhere`];
      cpSync(project, folders[1], { recursive: true, verbatimSymlinks: true });
      const printed = await Promise.all(
        hosts.map((host, index) =>
          shell(folders[index], launches[index].replace('10.0.0.1', hosts[0].address), host.prefix),
        ),
      );
      expect(printed.map(linesOf)).toEqual(outputsOf(TWO_MACHINES).map(({ code }) => linesOf(code)));
    },
  );
});

test("the front page's program prints what it says", async () => {
  const { path } = bench.project('front-page');
  saveFiles(path, blocksOf('../README.md'));
  const printed = await shell(path, commandsOf('../README.md').at(-1));
  expect(printed.match(/^\[\d\] .*/gm).sort()).toEqual([0, 1, 2].map((rank) => `[${rank}] 111 222 333`));
});

test('the transport that its guide writes passes the conformance suite, and carries a job', async () => {
  const PAGE = 'writing-a-transport.md';
  const folder = join(bench.folder, 'allranks-transport-loopback');
  await shell(bench.folder, commandsOf(PAGE, 'Setting up')[0]);
  saveFiles(folder, blocksOf(PAGE));
  await shell(folder, commandsOf(PAGE, 'In TypeScript')[0]);
  expect(await shell(folder, commandsOf(PAGE, 'Testing')[0])).toMatch(/pass \d\d+\n. fail 0/);

  await shell(folder, 'npm pack');
  const { path } = bench.project('loopback');
  await shell(path, `npm install $P/allranks-{,core-}0.1.0.tgz ${folder}/*.tgz`);
  const printed = await shell(path, 'npx allranks run -n 2 --backend loopback sum.js allranks');
  expect(printed).toContain('rank 1 over loopback: 3,30');
});
