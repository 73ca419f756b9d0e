// @ts-check
// Finds the links between pages that lead nowhere. TypeDoc checks neither those within a page nor those that we add.
import { posix } from 'node:path';

/**
 * @param {Map<string, string>} pages - The HTML at each address.
 * @returns {string[]} A sentence for each.
 */
export function brokenLinks(pages) {
  const targets = new Set(
    [...pages].flatMap(([url, html]) => [
      url,
      ...[...html.matchAll(/ id="([^"]+)"/g)].map(([, id]) => `${url}#${id}`),
    ]),
  );
  const faults = [...pages].flatMap(([url, html]) =>
    [...html.matchAll(/<a [^>]*?href="([^":#]+\.html)?(#[^"]+)?"/g)]
      .map(([, page, anchor = '']) => (page ? posix.join(url, '..', page) : url) + decodeURIComponent(anchor))
      .filter((target) => !targets.has(target))
      .map((target) => `${url} links to ${target}, which does not exist`),
  );
  return [...new Set(faults)];
}
