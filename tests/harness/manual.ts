// Reads the manual's pages, so that tests run what they say.
import { readdirSync, readFileSync } from 'node:fs';

const docs = new URL('../../docs/', import.meta.url);

/** The file names of all guides. */
export const guides = readdirSync(docs).filter((name) => name.endsWith('.md'));

/** A page by its path from docs/. */
export const readPage = (page) => readFileSync(new URL(page, docs), 'utf8');

/** The fenced blocks of a page, or of one of its sections. One whose first line is `// name.js` is that `file`. */
export function blocksOf(page, heading?: string) {
  const whole = readPage(page);
  const text = heading ? whole.split(`\n## ${heading}\n`)[1].split('\n## ')[0] : whole;
  return [...text.matchAll(/^```(\w*).*\n([\s\S]*?)^```/gm)].map(([, language, code]) => ({
    language,
    code,
    file: code.match(/^\/\/ ([\w/-]+\.\w+)\n/)?.[1],
  }));
}

/** The text of its shell blocks. */
export const commandsOf = (page, heading?: string) =>
  blocksOf(page, heading).flatMap(({ language, code }) => (language === 'sh' ? [code.trim()] : []));
