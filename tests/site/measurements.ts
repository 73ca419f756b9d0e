// What the tests measure in a page. Each function runs in the browser, so it uses nothing around it.

/** All that is wrong with the layout of the page. */
export function layoutFaults() {
  const faults = [];
  const all = (selector) => [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
  const { scrollWidth, clientWidth } = document.documentElement;
  if (scrollWidth > clientWidth) faults.push(`the page is ${scrollWidth} px wide`);

  const edge = all('aside.outline')[0]?.getBoundingClientRect().left ?? clientWidth;
  for (const element of all('main :is(table, pre > code, img, .tsd-signature)')) {
    const box = element.matches('table') ? element.parentElement : element;
    const name = `${element.tagName} "${element.textContent.trim().slice(0, 30)}"`;
    if (box.getBoundingClientRect().right > edge) faults.push(`${name} leaves its column`);
    if (box.scrollWidth > box.clientWidth && getComputedStyle(box).overflowX !== 'auto') {
      faults.push(`${name} does not scroll`);
    }
  }
  for (const cell of all('td')) {
    if (cell.textContent.length > 60 && cell.offsetWidth < 200)
      faults.push(`"${cell.textContent}" is cramped`);
  }

  const titles = all('h1');
  if (titles.length !== 1 || !titles[0].textContent.trim()) faults.push(`${titles.length} titles`);
  else if (titles[0].getBoundingClientRect().top > 150) faults.push('the title is not at the top');

  for (const link of document.querySelectorAll('.outline a')) {
    if (!link.textContent.trim()) faults.push(`a blank entry for ${link.hash}`);
  }
  return faults;
}

/** Whether a reader sees the element whole, with nothing over it. */
export function isInView(element) {
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const isInside = left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight;
  return isInside && element.contains(document.elementFromPoint((left + right) / 2, (top + bottom) / 2));
}

/** The shares of a PNG picture's pixels that are nearly black and nearly white. */
export async function tones(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const picture = await createImageBitmap(new Blob([bytes]));
  const context = new OffscreenCanvas(picture.width, picture.height).getContext('2d');
  context.drawImage(picture, 0, 0);
  const { data } = context.getImageData(0, 0, picture.width, picture.height);
  const shares = { dark: 0, light: 0 };
  for (let at = 0; at < data.length; at += 4) {
    const channels = data.subarray(at, at + 3);
    if (Math.max(...channels) < 70) shares.dark += 4 / data.length;
    if (Math.min(...channels) > 200) shares.light += 4 / data.length;
  }
  return shares;
}
