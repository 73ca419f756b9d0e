// @ts-check
// Builds the site in dist/site, or in the folder given. A missing comment, a broken link or a page that is not in the
// menu fails it.
import { join, resolve } from 'node:path';
import { Application, PageEvent, RendererEvent, TSConfigReader } from 'typedoc';
import { guides, readmes } from './docs-pages.mjs';
import { libraries, root } from './packages.mjs';
import { writeAssets } from './site/assets.mjs';
import { brokenLinks } from './site/broken-links.mjs';
import { menuFaults, modules } from './site/contents.mjs';
import { arrangeDocuments } from './site/documents.mjs';
import { extendMarkdown } from './site/markdown.mjs';
import { arrangeMembers, GROUP_ORDER } from './site/members.mjs';
import { SiteRouter } from './site/router.mjs';
import { searchIndex } from './site/search-index.mjs';
import { SiteTheme } from './site/theme.mjs';

const readme = join(root, 'README.md');
const out = resolve(process.argv[2] ?? join(root, 'dist', 'site'));

const app = await Application.bootstrap(
  {
    name: 'allranks',
    // One program of all the sources, so that a type links to the package that declares it.
    tsconfig: join(root, 'tools', 'tsconfig.docs.json'),
    entryPoints: modules.map(({ source }) => source),
    readme,
    projectDocuments: [...guides, ...readmes.filter((path) => path !== readme)],
    skipErrorChecking: true,
    disableSources: true,
    excludeInternal: true,
    excludeExternals: true,
    theme: 'site',
    router: 'site',
    sort: ['source-order'],
    groupOrder: GROUP_ORDER,
    includeHierarchySummary: false,
    useFirstParagraphOfCommentAsSummary: true,
    lightHighlightTheme: 'github-light-default',
    darkHighlightTheme: 'github-dark-default',
    highlightLanguages: [
      'bash',
      'c',
      'cmake',
      'console',
      'cpp',
      'ini',
      'js',
      'json',
      'python',
      'sh',
      'ts',
      'yaml',
    ],
    validation: { notDocumented: true, notExported: true, invalidLink: true, invalidPath: true },
    packagesRequiringDocumentation: libraries.map(({ manifest }) => manifest.name),
    requiredToBeDocumented: [
      'Module',
      'Class',
      'Interface',
      'TypeAlias',
      'Enum',
      'Variable',
      'Function',
      'Constructor',
      'Property',
      'Accessor',
      'Method',
    ],
  },
  [new TSConfigReader()],
);
const { logger, renderer } = app;

renderer.defineTheme('site', SiteTheme);
renderer.defineRouter('site', SiteRouter);
arrangeDocuments(app);
arrangeMembers(app);
extendMarkdown(app);

/** @type {Map<string, string>} */
const pages = new Map();
let index = '';
renderer.on(PageEvent.END, ({ url, contents = '' }) => pages.set(url, contents));
renderer.on(RendererEvent.END, ({ project }) => {
  if (renderer.router) index = searchIndex(pages, project, renderer.router);
});

const project = await app.convert();
if (project) {
  app.validate(project);
  await app.generateDocs(project, out);
  await writeAssets(out, index);
}
for (const fault of [...menuFaults(), ...brokenLinks(pages)]) logger.error(fault);
if (!project || logger.hasErrors() || logger.hasWarnings()) process.exitCode = 1;
