// @ts-check
// Names the modules and guides, and makes each package's README the introduction of its module.
import { dirname, resolve } from 'node:path';
import { Converter, normalizePath, ReflectionKind } from 'typedoc';
import { entries, modules } from './contents.mjs';

/** @import { Application, CommentDisplayPart, DocumentReflection, ProjectReflection } from 'typedoc' */

/**
 * The theme writes it.
 *
 * @param {CommentDisplayPart[]} content
 */
function dropTitle(content) {
  // Code in a heading is a part of its own.
  while (content.length > 1 && !content[0].text.includes('\n')) content.shift();
  content[0].text = content[0].text.replace(/^.*\n/, '');
}

/** @type {(project: ProjectReflection, document: DocumentReflection) => void} */
function place(project, document) {
  const path = resolve(project.files.getReflectionPath(document) ?? '');
  dropTitle(document.content);

  const owner = modules.find(({ folder }) => folder === dirname(path));
  const module = project.children?.find(({ name }) => name === owner?.specifier);
  if (module) {
    module.readme = document.content;
    project.removeReflection(document);
  } else {
    document.name = entries.find((entry) => entry.path === path)?.label ?? document.name;
  }
  // A link to a folder leads to its README.
  if (path.endsWith('README.md')) {
    for (const target of [dirname(path), path]) {
      project.files.registerReflectionPath(normalizePath(target), module ?? document);
    }
  }
}

/** @param {Application} app */
export function arrangeDocuments({ converter }) {
  // Modules are called what users import.
  converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    if (!reflection.kindOf(ReflectionKind.Module)) return;
    const file = context.getSymbolFromReflection(reflection)?.declarations?.[0].getSourceFile().fileName;
    const module = modules.find(({ source }) => source === resolve(file ?? ''));
    if (module) reflection.name = module.specifier;
  });
  converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const document of [...(project.documents ?? [])]) place(project, document);
  });
  converter.on(Converter.EVENT_END, ({ project }) => project.readme && dropTitle(project.readme));
}
