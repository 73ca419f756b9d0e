// @ts-check

/**
 * A Markdown table under a heading, which also reads well in a terminal.
 *
 * @param {string} title
 * @param {string[]} head
 * @param {string[][]} body
 */
export function markdownTable(title, head, body) {
  const widths = head.map((_, index) => Math.max(...[head, ...body].map((cells) => cells[index].length)));
  /** @param {string[]} cells */
  const line = (cells) => `| ${cells.map((cell, index) => cell.padStart(widths[index])).join(' | ')} |`;
  const rule = widths.map((width) => ':'.padStart(width, '-'));
  return [`### ${title}`, '', ...[head, rule, ...body].map(line)].join('\n');
}
