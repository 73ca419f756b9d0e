// @ts-check
// Gives the pages of the menu their titles and addresses, and holds the menu against the repository.
import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { guides, readmes } from '../docs-pages.mjs';
import { entryPoints, root } from '../packages.mjs';
import { API_REFERENCE, MENU, MODULES } from './menu.mjs';

/** @import { Page, PageSettings } from './menu.mjs' */
/** @typedef {PageSettings & { url: string, label: string, path?: string, below: Entry[] }} Entry */

export const HOME = 'index.html';
export const API_HOME = 'modules.html';

/** The umbrella only exports the others again. */
export const modules = entryPoints.filter(({ folder }) => folder !== root);

/** @type {(specifier: string) => string} */
export const moduleUrl = (specifier) => `modules/${specifier.replace(/[@/]/g, '_')}.html`;

/** @param {string} file */
function urlOf(file) {
  if (file === 'README.md') return HOME;
  const name = file.replace(/(\/README)?\.md$/, '').toLowerCase();
  return name.startsWith('examples/') ? `${name}.html` : `guides/${name.replace(/^docs\//, '')}.html`;
}

/** @type {string[]} */
const missing = [];

/** @type {(page: Page | typeof API_REFERENCE) => Entry[]} */
function toEntries(page) {
  if (page === API_REFERENCE) {
    const below = Object.entries(MODULES).map(([label, settings]) => ({
      scope: [],
      ...settings,
      label,
      url: moduleUrl(label),
      below: [],
    }));
    return [{ url: API_HOME, label: page, below }];
  }
  const { file, label, below = [], ...settings } = page;
  const path = join(root, file);
  const heading = existsSync(path) ? /^# (.+)/.exec(readFileSync(path, 'utf8'))?.[1] : undefined;
  if (heading === undefined) {
    missing.push(file);
    return [];
  }
  const entry = { ...settings, path, url: urlOf(file), label: label ?? heading.replaceAll('`', '') };
  return [{ ...entry, below: below.flatMap(toEntries) }];
}

export const sections = Object.entries(MENU).map(([title, pages]) => ({
  title,
  entries: pages.flatMap(toEntries),
}));

/** Every entry, in the order of the menu. */
export const entries = sections.flatMap(({ entries }) => entries.flatMap((entry) => [entry, ...entry.below]));

/** @type {(url: string) => Entry | undefined} */
export const entryAt = (url) => entries.find((entry) => entry.url === url);

/** Each way in which the menu and the repository differ, as a sentence. */
export function menuFaults() {
  const specifiers = modules.map(({ specifier }) => specifier);
  const shown = [
    ...entries.map(({ path }) => path),
    ...modules.map(({ folder }) => join(folder, 'README.md')),
  ];
  const unlisted = [
    ...[...guides, ...readmes].filter((path) => !shown.includes(path)).map((path) => relative(root, path)),
    ...specifiers.filter((specifier) => !(specifier in MODULES)),
  ];
  const unknown = Object.keys(MODULES).filter((specifier) => !specifiers.includes(specifier));
  return [
    ...missing.map((file) => `The menu lists ${file}, which is missing or does not begin with a # heading`),
    ...unknown.map((specifier) => `The menu lists ${specifier}, which no package exports`),
    ...unlisted.map((name) => `${name} is not in the menu: add it to tools/site/menu.mjs`),
  ];
}
