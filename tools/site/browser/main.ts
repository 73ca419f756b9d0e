// The script of every page. It runs before the body has been parsed.
import { enableCopying } from './copy-button.js';
import { keepMenuPosition } from './menu-position.js';
import { enableSearch } from './search-dialog.js';
import { applyChosenTheme, enableThemeSwitch } from './theme-switch.js';

const siteFolder = new URL('..', (document.currentScript as HTMLScriptElement).src);

applyChosenTheme();
document.addEventListener('DOMContentLoaded', () => {
  enableThemeSwitch();
  keepMenuPosition();
  enableSearch(siteFolder);
  enableCopying();
});
