// @ts-check
// Collects what the search can find: the sections and table rows of the guides, and the names of the API.
import { Comment, ReflectionKind } from 'typedoc';
import { entryAt } from './contents.mjs';
import { MODULES } from './menu.mjs';

/** @import { DeclarationReflection, ProjectReflection, Router } from 'typedoc' */
/** @import { SearchEntry } from './browser/search-entry.js' */

/** Their members come before others of the same name. */
const MOST_USED = ['ProcessGroup', 'InitOptions'];

/** @type {Record<string, string>} */
const ENTITIES = { '&lt;': '<', '&gt;': '>', '&quot;': '"', '&#39;': "'", '&amp;': '&' };

/** @type {(html: string) => string} */
const plainText = (html) =>
  html
    .replace(/<button.*?<\/button>|<br\/>/g, ' ')
    .replace(/<[^>]*>/g, '')
    .replace(/&[#\w]+;/g, (entity) => ENTITIES[entity] ?? entity)
    .replace(/\s+/g, ' ')
    .trim();

/** @type {(url: string, html: string) => SearchEntry[]} */
function entriesOfGuide(url, html) {
  const guide = entryAt(url);
  if (!guide) return [];
  // After a module's README come its members, which have entries of their own.
  const article = /<article>(.*?)(?:<details class="tsd-panel-group|<\/article>)/s.exec(html)?.[1] ?? '';
  const sections = article.split(/(?=<h[2-4] id=)/).map((section) => {
    const [, id, heading, body = section] =
      /^<h[2-4] id="([^"]+)"[^>]*>(.*?)<\/h\d>(.*)/s.exec(section) ?? [];
    const place = id ? { url: `${url}#${id}`, title: plainText(heading), within: guide.label } : undefined;
    return { url, title: guide.label, within: '', ...place, text: plainText(body) };
  });
  const rows = [...article.matchAll(/<tr>\s*<td[^>]*>(.*?)<\/td>(.*?)<\/tr>/gs)].flatMap(([, first, rest]) =>
    [...first.matchAll(/<code id="([^"]+)"/g)].map(([, key]) => ({
      url: `${url}#${key}`,
      title: key,
      within: guide.label,
      text: rest.split('</td>').map(plainText).filter(Boolean).join(' · '),
    })),
  );
  return [
    ...sections.map((entry) => ({ kind: /** @type {const} */ ('section'), ...entry })),
    ...rows.map((entry) => ({ kind: /** @type {const} */ ('row'), isMain: guide.lookup, ...entry })),
  ];
}

/** @param {DeclarationReflection} item */
function summaryOf({ comment, signatures, getSignature }) {
  const summary = (comment ?? signatures?.[0].comment ?? getSignature?.comment)?.summary;
  const [paragraph] = Comment.combineDisplayParts(summary).split('\n\n');
  return paragraph.replace(/\{@link\w* ([^}]*)\}|`/g, '$1').replace(/\s+/g, ' ');
}

/** @type {(project: ProjectReflection, router: Router) => SearchEntry[]} */
function entriesOfApi(project, router) {
  /** @type {(item: DeclarationReflection) => SearchEntry} */
  const toEntry = (item) => ({
    kind: item.kindOf(ReflectionKind.Property | ReflectionKind.Accessor) ? 'property' : 'name',
    isMain: MOST_USED.includes(item.parent?.name ?? '') || item.parent?.kindOf(ReflectionKind.Module),
    url: router.getFullUrl(item),
    title: item.name,
    within: item.parent?.name ?? '',
    text: summaryOf(item),
  });
  return Object.keys(MODULES)
    .flatMap((name) => project.children?.find((module) => module.name === name)?.children ?? [])
    .filter((item) => !item.isReference())
    .flatMap((item) => [item, ...(item.children ?? [])])
    .filter((item) => !item.kindOf(ReflectionKind.Constructor))
    .map(toEntry);
}

/**
 * A script and not JSON, because without a server a page can load only that.
 *
 * @param {Map<string, string>} pages - The HTML at each address.
 * @param {ProjectReflection} project
 * @param {Router} router
 */
export function searchIndex(pages, project, router) {
  const guides = [...pages].flatMap(([url, html]) => entriesOfGuide(url, html));
  return `window.searchIndex = ${JSON.stringify([...guides, ...entriesOfApi(project, router)])};\n`;
}
