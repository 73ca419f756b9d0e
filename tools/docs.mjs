// Builds the site in dist/site, or in the folder given. A missing comment or a broken link fails it.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Application, Converter, ReflectionKind, TSConfigReader } from 'typedoc';
import { guides, readmes } from './docs-pages.mjs';
import { entryPoints, libraries, root } from './packages.mjs';

// The umbrella only exports the others again.
const modules = entryPoints.filter(({ folder }) => folder !== root);
const readme = join(root, 'README.md');
const out = resolve(process.argv[2] ?? join(root, 'dist', 'site'));

const app = await Application.bootstrap(
  {
    name: 'allranks',
    // One program of all the sources, so that a type links to the package that declares it.
    tsconfig: join(root, 'tools', 'tsconfig.docs.json'),
    entryPoints: modules.map(({ source }) => source),
    readme: existsSync(readme) ? readme : 'none',
    projectDocuments: [...guides, ...readmes.filter((path) => path !== readme)],
    skipErrorChecking: true,
    disableSources: true,
    excludeInternal: true,
    excludeExternals: true,
    searchInDocuments: true,
    sortEntryPoints: true,
    headings: { readme: false },
    navigation: { includeFolders: false },
    highlightLanguages: 'bash c cmake console cpp ini js json python sh ts yaml'.split(' '),
    validation: { notDocumented: true, notExported: true, invalidLink: true, invalidPath: true },
    packagesRequiringDocumentation: libraries.map(({ manifest }) => manifest.name),
    requiredToBeDocumented: [
      ...['Module', 'Class', 'Interface', 'TypeAlias', 'Enum', 'Variable', 'Function'],
      ...['Constructor', 'Property', 'Accessor', 'Method'],
    ],
  },
  [new TSConfigReader()],
);

// Modules are called what users import, and guides by their headings.
app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
  if (!reflection.kindOf(ReflectionKind.Module)) return;
  const { fileName } = context.getSymbolFromReflection(reflection).declarations[0];
  reflection.name = modules.find(({ source }) => source === resolve(fileName)).specifier;
});
app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
  for (const document of [...project.documents]) {
    const path = project.files.getReflectionPath(document);
    const heading = readFileSync(path, 'utf8')
      .match(/^# (.+)/m)?.[1]
      .replaceAll('`', '');
    document.name = dirname(dirname(path)) === join(root, 'examples') ? `Example: ${heading}` : heading;
    // The page's title repeats it.
    document.content[0].text = document.content[0].text.replace(/^# [^\n]+\n/, '');

    // A package's README opens its module's page.
    const owner = modules.find(({ folder }) => folder === dirname(path));
    const page = owner ? project.children.find(({ name }) => name === owner.specifier) : document;
    if (owner) {
      page.readme = document.content;
      project.removeReflection(document);
    }
    // A link to a folder leads to its README.
    if (readmes.includes(path)) {
      for (const target of [dirname(path), path]) project.files.registerReflectionPath(target, page);
    }
  }
});

const project = await app.convert();
if (project) {
  app.validate(project);
  await app.generateDocs(project, out);
}
if (!project || app.logger.hasErrors() || app.logger.hasWarnings()) process.exitCode = 1;
