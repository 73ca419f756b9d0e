// Draws each contestant's allReduce time as a multiple of the best MPI's. Times themselves span six orders
// of magnitude, on which a factor of two would not show.
import { formatSize } from '../packages/cli/dist/bench/cell.js';
import { BEST } from './suites.js';

const COLOURS = {
  allranks: '#0072b2',
  prepared: '#56b4e9',
  floor: '#999999',
  [BEST]: '#333333',
  Gloo: '#d55e00',
  torch: '#009e73',
};
const PANEL = { width: 460, height: 290, left: 58, right: 32, top: 40, bottom: 40 };
const HEADER = 64;

const round = (value) => Math.round(value * 10) / 10;

function text(x, y, content, attributes = '') {
  return `<text x="${round(x)}" y="${round(y)}" ${attributes}>${content}</text>`;
}

function rule(x1, x2, y, attributes) {
  return `<path d="M${round(x1)} ${round(y)}H${round(x2)}" ${attributes}/>`;
}

const targetMark = (x, y, colour) =>
  rule(x - 11, x + 11, y, `stroke="${colour}" stroke-width="3" stroke-dasharray="4 2"`);

function panel({ title, rows: all }) {
  const rows = all.filter(({ collective }) => collective === 'allReduce');
  const overBest = ({ ratios }) => ratios.filter(({ over }) => over === BEST);
  const relative = (name) =>
    rows.map((row) => (name === BEST ? 1 : row.times[name].median / row.times[overBest(row)[0].peer].median));
  const series = Object.keys(COLOURS)
    .filter((name) => name === BEST || name in rows[0].times)
    .map((name) => ({ name, values: relative(name) }));
  const targets = rows.map((row) => overBest(row).filter(({ target }) => target !== undefined));
  const powers = [
    ...series.flatMap(({ values }) => values),
    ...targets.flat().map(({ target }) => target),
  ].map(Math.log2);
  const [low, high] = [Math.floor(Math.min(...powers) - 0.2), Math.ceil(Math.max(...powers))];

  const [right, floor] = [PANEL.width - PANEL.right, PANEL.height - PANEL.bottom];
  const x = (index) => PANEL.left + 16 + (index * (right - PANEL.left - 32)) / Math.max(rows.length - 1, 1);
  const y = (value) => floor - ((Math.log2(value) - low) / (high - low)) * (floor - PANEL.top);

  const parts = [text(PANEL.left, 24, title, 'font-weight="bold" font-size="14"')];
  for (let power = low; power <= high; power++) {
    parts.push(rule(PANEL.left, right, y(2 ** power), 'stroke="#e3e3e3"'));
    const label = power < 0 ? `1/${2 ** -power}` : `${2 ** power}×`;
    parts.push(text(PANEL.left - 6, y(2 ** power) + 4, label, 'text-anchor="end"'));
  }
  for (const [index, { bytes }] of rows.entries()) {
    parts.push(text(x(index), floor + 20, formatSize(bytes), 'text-anchor="middle"'));
    parts.push(...targets[index].map(({ of, target }) => targetMark(x(index), y(target), COLOURS[of])));
  }
  for (const { name, values } of series.toReversed()) {
    const points = values.map((value, index) => [round(x(index)), round(y(value))]);
    const colour = COLOURS[name];
    parts.push(`<polyline points="${points.join(' ')}" fill="none" stroke="${colour}" stroke-width="2"/>`);
    if (name === BEST) continue;
    parts.push(...points.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3.5" fill="${colour}"/>`));
  }
  return parts.join('\n');
}

function legend() {
  const entries = Object.entries(COLOURS).map(([name, colour], index) => {
    const x = PANEL.left + index * 120;
    return rule(x, x + 22, 50, `stroke="${colour}" stroke-width="2"`) + text(x + 28, 54, name);
  });
  const x = PANEL.left + entries.length * 120;
  return [...entries, targetMark(x + 11, 50, COLOURS.allranks), text(x + 28, 54, 'our target')].join('\n');
}

/** An SVG picture of the scored allReduce suites. */
export function plot(suites) {
  const shown = suites.filter(({ name }) => name.startsWith('allreduce'));
  const [width, height] = [2 * PANEL.width, HEADER + Math.ceil(shown.length / 2) * PANEL.height];
  const panels = shown.map((suite, index) => {
    const corner = `${(index % 2) * PANEL.width} ${HEADER + Math.floor(index / 2) * PANEL.height}`;
    return `<g transform="translate(${corner})">\n${panel(suite)}\n</g>`;
  });
  const heading = 'Time of a float32 sum, as a multiple of the best MPI’s. Lower is faster.';
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" fill="#222">
<title>${heading}</title>
<rect width="${width}" height="${height}" fill="#fff"/>
${text(PANEL.left, 28, heading, 'font-size="17"')}
${legend()}
${panels.join('\n')}
</svg>
`;
}
