// @ts-check
// Gives the tables of Markdown what the style sheet needs to lay them out, and their rows anchors.

/** @import { Table, Token } from './markdown-tokens.mjs' */

/** An error code, a flag or an environment variable, at the start of inline code. */
const KEY = /^(?:--?[a-z][a-z\d-]*|[A-Z][A-Z\d_]{2,})(?=$|[ =])/;

/** Cells of at most so many characters stay on one line, and those of more than so many get a wide column. */
const [SHORT, LONG] = [16, 48];

/** @param {Token[]} tokens */
export function tablesIn(tokens) {
  /** @type {Table[]} */
  const tables = [];
  for (const [index, token] of tokens.entries()) {
    if (token.type === 'table_open') tables.push([]);
    else if (token.type === 'tr_open') tables.at(-1)?.push([]);
    else if (/^t[hd]_open$/.test(token.type)) {
      const row = tables.at(-1)?.at(-1);
      row?.push({ open: token, inline: tokens[index + 1] });
    }
  }
  return tables;
}

/** @type {(inline: Token) => string} */
export const textOf = ({ children }) => (children ?? []).map(({ content }) => content).join('');

/** @param {Table} table */
export function describeCells(table) {
  for (const [column, { open, inline }] of table.flatMap((row) => [...row.entries()])) {
    const { length } = textOf(inline);
    open.attrSet('data-column', textOf(table[0][column].inline));
    open.attrSet('class', length <= SHORT ? 'short' : length <= LONG ? 'phrase' : 'prose');
  }
}

/**
 * Makes each key in the first column the anchor of its row, unless the page already has that anchor.
 *
 * @param {Table} table
 * @param {Set<string>} taken
 */
export function anchorRows(table, taken) {
  for (const token of table.slice(1).flatMap(([{ inline }]) => inline.children ?? [])) {
    const key = token.type === 'code_inline' ? KEY.exec(token.content)?.[0] : undefined;
    if (key === undefined || taken.has(key)) continue;
    taken.add(key);
    token.attrSet('id', key);
  }
}
