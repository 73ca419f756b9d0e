// What the site remembers from page to page. A browser may refuse storage, and then it remembers nothing.

type Name = 'theme' | 'menu-position';

export function recall(name: Name): string | null {
  try {
    return localStorage.getItem(`allranks-${name}`);
  } catch {
    return null;
  }
}

export function remember(name: Name, value: string): void {
  try {
    localStorage.setItem(`allranks-${name}`, value);
  } catch {}
}
