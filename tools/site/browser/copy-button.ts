// The button on each block of code.

export function enableCopying(): void {
  for (const button of document.querySelectorAll<HTMLElement>('pre > button')) {
    button.addEventListener('click', async () => {
      const code = button.parentElement!.querySelector('code')!;
      try {
        // biome-ignore lint/performance/useDomNodeTextContent: the lines end in <br>, which textContent drops
        await navigator.clipboard.writeText(code.innerText.trimEnd());
        button.textContent = 'Copied';
      } catch {
        // A page served over plain HTTP has no clipboard.
        getSelection()?.selectAllChildren(code);
        button.textContent = 'Selected';
      }
      setTimeout(() => {
        button.textContent = 'Copy';
      }, 1500);
    });
  }
}
