// The choice between the light theme, the dark one and that of the system.
import { recall, remember } from './preferences.js';

const { dataset } = document.documentElement;

export function applyChosenTheme(): void {
  dataset.theme = recall('theme') ?? 'os';
}

export function enableThemeSwitch(): void {
  const select = document.querySelector<HTMLSelectElement>('#theme-switch')!;
  select.value = dataset.theme!;
  select.addEventListener('change', () => {
    dataset.theme = select.value;
    remember('theme', select.value);
  });
}
