// @ts-check
// Turns inline code into links: an API name to its reference, and an error code to its cure.
import { textOf } from './tables.mjs';

/** @import { ParserState, Table, Token } from './markdown-tokens.mjs' */

/**
 * @typedef {object} Destinations
 * @property {(code: string) => string | undefined} ofName
 * @property {(errorCode: string) => string} ofError
 */

/** A whole code, and not the prefix of a family such as `ERR_DIST_STORE_*`. */
const ERROR_CODE = /\bERR_DIST(?:_[A-Z]+)+\b(?![*…])/;

const OTHERS = '(?:torch|PyTorch|[Rr]ay|MPI|Gloo|NCCL|Python|Redis|TensorFlow)(?:\\.[\\w.]+)?';
const ABOUT_ANOTHER = new RegExp(`^(?:In |Open )?${OTHERS}(?:'s)?$`);
const OWNED_BY_ANOTHER = new RegExp(`\\b(?:(?:${OTHERS}|Node)['’]s(?: own)?|options?|fields?)\\s$`);
const NAMES_OF_DATA = /^(Option|Field|Key|Flag|Variable)s?$/;

/**
 * The cells whose names are not those of the API: another library's column or row, and a column of options.
 *
 * @param {Table} table
 */
function foreignCells(table) {
  const heads = table[0].map(({ inline }) => textOf(inline));
  return table.flatMap((row) =>
    row
      .map(({ inline }) => inline)
      .filter(
        (_, column) =>
          ABOUT_ANOTHER.test(heads[column]) ||
          NAMES_OF_DATA.test(heads[column]) ||
          ABOUT_ANOTHER.test(textOf(row[0].inline)),
      ),
  );
}

/**
 * @param {ParserState} state
 * @param {Table[]} tables - Those among its tokens.
 * @param {Destinations} destinations
 */
export function linkCode(state, tables, { ofName, ofError }) {
  const foreign = new Set(tables.flatMap(foreignCells));
  for (const inline of state.tokens) {
    let isInLink = false;
    let before = '';
    /** @type {(token: Token) => Token[]} */
    const withLink = (token) => {
      const isOurs = !foreign.has(inline) && !OWNED_BY_ANOTHER.test(before);
      before = token.type === 'softbreak' ? `${before} ` : token.content;
      if (token.type.startsWith('link_')) isInLink = token.type === 'link_open';
      if (token.type !== 'code_inline' || isInLink) return [token];

      const errorCode = ERROR_CODE.exec(token.content)?.[0];
      const href = errorCode ? ofError(errorCode) : isOurs && ofName(token.content);
      if (!href) return [token];
      const open = new state.Token('link_open', 'a', 1);
      open.attrSet('href', href);
      open.attrSet('class', 'code-link');
      return [open, token, new state.Token('link_close', 'a', -1)];
    };
    if (inline.children) inline.children = inline.children.flatMap(withLink);
  }
}
