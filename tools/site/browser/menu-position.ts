// Leaves the menu scrolled as it was on the page before, unless that hides the current page's entry.
import { recall, remember } from './preferences.js';

/** The room, in pixels, that the entry must have above and below it. */
const MARGIN = 48;

export function keepMenuPosition(): void {
  const menu = document.querySelector<HTMLElement>('#site-menu')!;
  const restore = () => {
    menu.scrollTop = Number(recall('menu-position'));
    const top = menu.querySelector<HTMLElement>('[aria-current]')?.offsetTop ?? 0;
    const isHidden = top < menu.scrollTop + MARGIN || top > menu.scrollTop + menu.clientHeight - MARGIN;
    if (isHidden) menu.scrollTop = top - menu.clientHeight / 2;
  };
  restore();
  // On a phone it has no size until it opens.
  menu.addEventListener('toggle', restore);
  menu.addEventListener('click', () => remember('menu-position', String(menu.scrollTop)));
}
