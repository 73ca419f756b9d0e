// @ts-check
// What surrounds the content of every page.
import { entryAt, HOME } from './contents.mjs';
import { h } from './element.mjs';
import { menu, neighbours, outline, shortcuts } from './navigation.mjs';
import { relativeUrl } from './router.mjs';

/** @import { DefaultThemeRenderContext as Context, JSX } from 'typedoc' */

/** @param {Context} context */
function head({ page: { url, model, project } }) {
  const title = url === HOME ? project.name : `${entryAt(url)?.label ?? model.name} | ${project.name}`;
  return h(
    'head',
    null,
    h('meta', { charset: 'utf-8' }),
    h('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    h('title', null, title),
    ['style', 'highlight', 'site'].map((name) =>
      h('link', { rel: 'stylesheet', href: relativeUrl(url, `assets/${name}.css`) }),
    ),
    // Not deferred: it sets the theme before the first paint.
    h('script', { src: relativeUrl(url, 'assets/site.js') }),
  );
}

/** @param {Context} context */
function bar(context) {
  const { url, project } = context.page;
  const themes = Object.entries({ os: 'Auto', light: 'Light', dark: 'Dark' });
  return h(
    'header',
    { class: 'bar' },
    h('button', { id: 'menu-button', popovertarget: 'site-menu' }, 'Menu'),
    h('a', { class: 'brand', href: relativeUrl(url, HOME) }, project.name),
    h(
      'button',
      { id: 'search-button', 'aria-keyshortcuts': '/' },
      'Search',
      h('kbd', { 'aria-hidden': 'true' }, '/'),
    ),
    shortcuts(context),
    h(
      'select',
      { id: 'theme-switch', 'aria-label': 'Theme' },
      themes.map(([value, label]) => h('option', { value }, label)),
    ),
  );
}

const searchDialog = () =>
  h(
    'dialog',
    { id: 'search-dialog', 'aria-label': 'Search' },
    h('input', {
      id: 'search-input',
      role: 'combobox',
      placeholder: 'A word, a method, a flag or an error',
      autocomplete: 'off',
      autocapitalize: 'off',
      spellcheck: 'false',
      'aria-label': 'Search',
      'aria-controls': 'search-results',
      'aria-expanded': 'true',
    }),
    h('div', { id: 'search-results', role: 'listbox' }),
    h('p', { id: 'search-status', role: 'status' }),
  );

/**
 * @param {Context} context
 * @param {JSX.Children} title
 * @param {JSX.Children} content
 */
export function frame(context, title, content) {
  const headings = outline(context.page);
  return h(
    'html',
    { lang: 'en', 'data-theme': 'os' },
    head(context),
    h(
      'body',
      null,
      bar(context),
      h(
        'div',
        { class: entryAt(context.page.url)?.wide ? 'columns wide' : 'columns' },
        menu(context),
        h(
          'main',
          null,
          title,
          headings && h('details', { class: 'outline' }, h('summary', null, 'On This Page'), headings),
          h('article', null, content),
          neighbours(context.page),
        ),
        headings && h('aside', { class: 'outline' }, h('h2', null, 'On This Page'), headings),
      ),
      searchDialog(),
    ),
  );
}
