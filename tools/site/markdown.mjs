// @ts-check
// What the site adds to the rendering of Markdown, in guides, READMEs and comments.
import { PageEvent, RendererEvent } from 'typedoc';
import { ApiNames } from './api-names.mjs';
import { linkCode } from './code-links.mjs';
import { entryAt } from './contents.mjs';
import { relativeUrl } from './router.mjs';
import { anchorRows, describeCells, tablesIn } from './tables.mjs';

/** @import { Application } from 'typedoc' */
/** @import { Parser, ParserState } from './markdown-tokens.mjs' */

const CURES = 'guides/troubleshooting.html';

/**
 * TypeDoc takes a heading's name and anchor from its text tokens alone, where GitHub counts its code too.
 *
 * @param {ParserState} state
 */
function readCodeInHeadings({ tokens, Token }) {
  const headings = tokens.filter((_, index) => tokens[index - 1]?.type === 'heading_open');
  for (const token of headings.flatMap(({ children }) => children ?? [])) {
    if (token.type !== 'code_inline') continue;
    token.children = [Object.assign(new Token('text', '', 0), { content: token.content })];
  }
}

/** @param {Application} app */
export function extendMarkdown({ options, renderer }) {
  /** @type {ApiNames} */
  let names;
  let url = '';
  /** @type {Set<string>} */
  const rowAnchors = new Set();
  renderer.on(RendererEvent.BEGIN, ({ project }) => {
    names = new ApiNames(project);
  });
  renderer.on(PageEvent.BEGIN, (page) => {
    url = page.url;
    rowAnchors.clear();
  });

  /** @param {string} code */
  function ofName(code) {
    // Comments have {@link}, and no entry in the menu.
    const entry = entryAt(url);
    const target = entry && names.find(code, entry);
    return target && renderer.router && relativeUrl(url, renderer.router.getFullUrl(target));
  }

  /** @param {ParserState} state */
  function extend(state) {
    const tables = tablesIn(state.tokens);
    for (const table of tables) {
      describeCells(table);
      anchorRows(table, rowAnchors);
    }
    linkCode(state, tables, { ofName, ofError: (code) => relativeUrl(url, `${CURES}#${code}`) });
    readCodeInHeadings(state);
  }

  options.setValue('markdownItLoader', (/** @type {Parser} */ parser) => {
    parser.core.ruler.push('site', extend);
    // The box takes the focus, so that the keyboard can scroll it.
    parser.renderer.rules.table_open = () => '<div class="table-box" tabindex="0"><table>\n';
    parser.renderer.rules.table_close = () => '</table></div>\n';
  });
}
