// The search box: its keys, its list of results, and the loading of the index when it first opens.
import type { SearchEntry } from './search-entry.js';
import { createSearch, type Search, termsOf } from './search-ranking.js';

declare const searchIndex: SearchEntry[];

function part(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

/** The text from shortly before the last term that it holds. */
function excerpt({ kind, text }: SearchEntry, terms: string[]): string {
  const lower = text.toLowerCase();
  const at = terms.map((term) => lower.indexOf(term)).findLast((index) => index >= 0) ?? 0;
  const start = kind === 'section' && at > 50 ? text.lastIndexOf(' ', at - 25) + 1 : 0;
  return `${start > 0 ? '… ' : ''}${text.slice(start, start + 240)}`;
}

export function enableSearch(siteFolder: URL): void {
  const dialog = document.querySelector<HTMLDialogElement>('#search-dialog')!;
  const input = document.querySelector<HTMLInputElement>('#search-input')!;
  const list = document.querySelector('#search-results')!;
  const status = document.querySelector('#search-status')!;
  let search: Search | undefined;
  let script: HTMLScriptElement | undefined;
  let links: HTMLAnchorElement[] = [];
  let selected = 0;

  function select(index: number): void {
    selected = (index + links.length) % links.length;
    for (const link of links) link.ariaSelected = String(link === links[selected]);
    input.setAttribute('aria-activedescendant', links[selected]?.id ?? '');
    links[selected]?.scrollIntoView({ block: 'nearest' });
  }

  function show(): void {
    if (!search) return;
    const query = input.value.trim();
    const terms = termsOf(query);
    links = search(query).map((entry, index) => {
      const link = document.createElement('a');
      Object.assign(link, {
        id: `search-result-${index}`,
        role: 'option',
        href: new URL(entry.url, siteFolder).href,
      });
      link.append(
        part('strong', entry.title),
        part('small', entry.within),
        part('span', excerpt(entry, terms)),
      );
      return link;
    });
    list.replaceChildren(...links);
    select(0);
    if (query === '') status.textContent = 'Type a few words, or paste an error.';
    else status.textContent = links.length > 0 ? '' : 'Nothing found. Try fewer words, or other ones.';
  }

  function loadIndex(): void {
    status.textContent = 'Loading…';
    script = document.createElement('script');
    script.src = new URL('assets/search-index.js', siteFolder).href;
    script.onload = () => {
      search = createSearch(searchIndex);
      show();
    };
    script.onerror = () => {
      status.textContent = 'The index could not be loaded. Open the search again to retry.';
      script = undefined;
    };
    document.head.append(script);
  }

  function open(): void {
    dialog.showModal();
    input.select();
    if (!script) loadIndex();
  }

  document.querySelector('#search-button')!.addEventListener('click', open);
  document.addEventListener('keydown', (event) => {
    const isShortcut = event.ctrlKey || event.metaKey ? event.key === 'k' : event.key === '/';
    if (!isShortcut || dialog.open) return;
    event.preventDefault();
    open();
  });
  input.addEventListener('input', show);
  input.addEventListener('keydown', (event) => {
    if (event.isComposing) return;
    if (event.key === 'ArrowDown') select(selected + 1);
    else if (event.key === 'ArrowUp') select(selected - 1);
    else if (event.key === 'Enter') links[selected]?.click();
    else return;
    event.preventDefault();
  });
  // A click on the backdrop, or on a result, which may lead to this same page.
  dialog.addEventListener('click', (event) => {
    if (event.target !== input) dialog.close();
  });
}
