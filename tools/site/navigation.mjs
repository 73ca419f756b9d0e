// @ts-check
// The ways from a page to the others: the menu, the shortcuts, the outline, and the previous and next guides.
import { ReflectionKind } from 'typedoc';
import { API_HOME, entries, moduleUrl, sections } from './contents.mjs';
import { h } from './element.mjs';
import { relativeUrl } from './router.mjs';

/** @import { DefaultThemeRenderContext as Context, JSX, PageEvent, PageHeading, Reflection } from 'typedoc' */
/** @import { Entry } from './contents.mjs' */

/**
 * The entry of the menu that a page belongs to.
 *
 * @param {PageEvent<Reflection>} page
 */
const placeOf = ({ model, url }) =>
  model.parent?.kindOf(ReflectionKind.Module) ? moduleUrl(model.parent.name) : url;

/**
 * The two pages that are one click from every other.
 *
 * @param {Context} context
 */
export function shortcuts({ page, router }) {
  const group = page.project.getChildByName(['@allranks/collectives', 'ProcessGroup']);
  return h(
    'div',
    { class: 'shortcuts' },
    h('a', { href: relativeUrl(page.url, API_HOME) }, 'API reference'),
    group && h('a', { href: relativeUrl(page.url, router.getFullUrl(group)) }, group.name),
  );
}

/** @param {Context} context */
export function menu(context) {
  const place = placeOf(context.page);
  /** @type {(entry: Entry) => JSX.Element} */
  const item = ({ url, label, below }) => {
    const isOpen = url === place || below.some((entry) => entry.url === place);
    const current = url === place ? (url === context.page.url ? 'page' : 'true') : undefined;
    return h(
      'li',
      null,
      h('a', { href: relativeUrl(context.page.url, url), 'aria-current': current }, label),
      isOpen && below.length > 0 && h('ul', null, below.map(item)),
    );
  };
  return h(
    'nav',
    { id: 'site-menu', popover: 'auto', 'aria-label': 'Manual' },
    shortcuts(context),
    sections.map(({ title, entries }) =>
      h('section', null, h('h2', null, title), h('ul', null, entries.map(item))),
    ),
  );
}

/**
 * The list of a page's headings, which are known once its content has been rendered.
 *
 * @param {PageEvent<Reflection>} page
 */
export function outline({ pageSections }) {
  /** @type {(heading: PageHeading) => JSX.Element} */
  const item = ({ link, text, level }) =>
    h('li', { class: level === 3 ? 'minor' : undefined }, h('a', { href: link }, text));
  const items = pageSections.flatMap(({ title, headings }) => {
    const shown = headings.filter(({ level = 2 }) => level === 2 || level === 3).map(item);
    return title && shown.length > 0
      ? [h('li', null, h('strong', null, title), h('ul', null, shown))]
      : shown;
  });
  return items.length > 0 ? h('ul', null, items) : undefined;
}

/** @param {PageEvent<Reflection>} page */
export function neighbours({ url }) {
  const sequence = entries.filter((entry) => entry.path || entry.url === API_HOME);
  const index = sequence.findIndex((entry) => entry.url === url);
  if (index < 0) return undefined;
  /** @type {(entry: Entry | undefined, rel: string, word: string) => JSX.Children} */
  const link = (entry, rel, word) =>
    entry && h('a', { rel, href: relativeUrl(url, entry.url) }, h('small', null, word), entry.label);
  return h(
    'nav',
    { class: 'neighbours', 'aria-label': 'Previous and next' },
    link(sequence[index - 1], 'prev', 'Previous'),
    link(sequence[index + 1], 'next', 'Next'),
  );
}
