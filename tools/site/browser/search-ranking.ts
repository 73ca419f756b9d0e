// Ranks the index for a query: first the rows and API names that it spells out, then whatever holds its words.
import type { SearchEntry } from './search-entry.js';

const MOST_RESULTS = 20;
/** Of a pasted text, only so many words count. */
const MOST_WORDS = 32;
const FILLERS = new Set(
  'a an and are can do does for how i in is it my of on or the to what why with'.split(' '),
);

/** `name`, `.name` or `owner.name`, perhaps in a statement, and then the end or the start of a call. */
const API_NAME = /^(?:.*=\s*)?(?:await |new )?(?:(?:\w*\.)*?(\w*)\.)?(\w+)\s*(\(.*)?$/;

/** So that "hangs" finds "hang", and "restarting" "restart". */
const stem = (word: string) => word.replace(/(?<=\w{4})(?:ing|ed|es|e)$|(?<=\w{2}[^s])s$/, '');

const WORD = /[\p{L}\d]+/gu;

const wordsOf = (text: string): string[] => text.toLowerCase().match(WORD) ?? [];

/** The stems of a query's words. A word of the index matches one if it begins with it. */
export function termsOf(query: string): string[] {
  const words: string[] = query.match(WORD) ?? [];
  const telling = words.filter((word) => !FILLERS.has(word.toLowerCase()));
  // "allRed" is on its way to a name, and has no ending.
  const terms = (telling.length > 0 ? telling : words).map((word) =>
    /.[A-Z]/.test(word) ? word : stem(word),
  );
  return [...new Set(terms.map((term) => term.toLowerCase()))].slice(0, MOST_WORDS);
}

const mainFirst = (a: SearchEntry, b: SearchEntry) => Number(b.isMain ?? false) - Number(a.isMain ?? false);

/** The rows of the error codes, flags and variables in a query, the codes first. */
function rowsNamed(entries: SearchEntry[], query: string): SearchEntry[] {
  const keys = query.match(/[\w-]+/g) ?? [];
  const isCode = (key: string) => /^ERR_/i.test(key);
  // "TCP" or "RANK" among other words is a word.
  const isKey = (key: string) => keys.length === 1 || /^-|_/.test(key);
  return [...new Set([...keys.filter(isCode), ...keys.filter(isKey)])].slice(0, MOST_WORDS).flatMap((key) => {
    const title = key.includes('_') ? key.toUpperCase() : key;
    const begun = entries.filter((entry) => entry.kind === 'row' && entry.title.startsWith(title));
    const whole = begun.filter((entry) => entry.title === title);
    // A key by itself may be half typed.
    return (whole.length === 0 && keys.length === 1 && /^--.|._/.test(key) ? begun : whole).sort(mainFirst);
  });
}

/** The parts of the API that a query names. A plain word names only a function or a method of the group. */
function apiNamed(entries: SearchEntry[], query: string): SearchEntry[] {
  const [, owner, name, call] = API_NAME.exec(query.replaceAll('`', '')) ?? [];
  if (name === undefined) return [];
  const isCode = owner !== undefined || call !== undefined || /[A-Z_]/.test(name);
  const isOfOwner = ({ within }: SearchEntry) =>
    !!owner && within.toLowerCase().endsWith(owner.toLowerCase());
  const score = (entry: SearchEntry) =>
    8 * Number(isOfOwner(entry)) +
    4 * Number(entry.title === name) +
    2 * Number(entry.isMain ?? false) +
    Number(entry.within === owner || entry.within.toLowerCase() === owner);
  return entries
    .filter(({ kind }) => kind === 'name' || (isCode && kind === 'property'))
    .filter(({ isMain, title }) => isCode || (isMain && title[0] === name[0]))
    .filter(({ title }) => title.toLowerCase() === name.toLowerCase())
    .sort((a, b) => score(b) - score(a));
}

const WEIGHTS = { section: 1, row: 0.6, name: 0.55, property: 0.4 };

/** A guide comes before a section of another that has the same title. */
const weightOf = ({ kind, within }: SearchEntry) => (within === '' ? 1.2 : WEIGHTS[kind]);

interface Indexed {
  entry: SearchEntry;
  title: string[];
  within: string[];
  text: string[];
}

const count = (words: string[], term: string) => words.filter((word) => word.startsWith(term)).length;

/** How much an entry is about a term. Repetition counts for less and less, and for less in a long text. */
function relevance({ title, within, text }: Indexed, term: string): number {
  const inText = count(text, term);
  const inTitle = count(title, term) > 0 ? 1 + 1.5 / title.length : 0;
  return inTitle + (count(within, term) > 0 ? 0.4 : 0) + inText / (inText + 0.6 + text.length / 250);
}

/** The entries that hold most of the terms. A rare term counts for more, and so does the query as a phrase. */
function holdingWords(index: Indexed[], query: string): SearchEntry[] {
  const terms = termsOf(query);
  const table = index.map((item) => terms.map((term) => relevance(item, term)));
  const rarity = terms.map((_, at) =>
    Math.log(1 + index.length / (1 + table.filter((row) => row[at]).length)),
  );
  const phrase = query.toLowerCase();
  return index
    .map(({ entry }, at) => {
      const share = table[at].filter(Boolean).length / terms.length;
      const sum = table[at].reduce((total, value, term) => total + value * rarity[term], 0);
      const hasPhrase = terms.length > 1 && `${entry.title} ${entry.text}`.toLowerCase().includes(phrase);
      return { entry, share, score: sum * share ** 2 * weightOf(entry) * (hasPhrase ? 1.5 : 1) };
    })
    .filter(({ share }) => share >= 0.5)
    .sort((a, b) => b.score - a.score)
    .map(({ entry }) => entry);
}

export type Search = (query: string) => SearchEntry[];

export function createSearch(entries: SearchEntry[]): Search {
  const index = entries.map((entry) => ({
    entry,
    // "gather" finds allGather too.
    title: [
      ...new Set([...wordsOf(entry.title), ...wordsOf(entry.title.replace(/(?<=[a-z])(?=[A-Z])/g, ' '))]),
    ],
    within: wordsOf(entry.within),
    text: wordsOf(entry.text),
  }));
  return (text) => {
    const query = text.trim();
    const start = query.slice(0, 400);
    const found = [...rowsNamed(entries, query), ...apiNamed(entries, start), ...holdingWords(index, start)];
    return [...new Set(found)].slice(0, MOST_RESULTS);
  };
}
