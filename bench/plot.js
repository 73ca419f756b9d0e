// Draws each contestant's allReduce time as a multiple of the best MPI's. Times themselves span six orders
// of magnitude, on which a factor of two would not show.
import { formatSize } from '../packages/cli/dist/bench/cell.js';
import { BEST } from './suites.js';

/** On a light page, and on a dark one. */
const COLOURS = {
  allranks: ['#0072b2', '#4da3ff'],
  prepared: ['#b8559a', '#e59bcb'],
  floor: ['#8c8c8c', '#8c939d'],
  [BEST]: ['#333333', '#e2e5e9'],
  Gloo: ['#d55e00', '#ff9147'],
  torch: ['#009e73', '#3fcfa3'],
};
const TEXT = ['#24292f', '#e2e5e9'];
const GRID = ['#dfe2e7', '#3a3f47'];

/** A phone shows this width unscaled, and a wider page puts two charts side by side. */
const [WIDTH, HEIGHT] = [356, 330];
const AREA = { left: 38, right: WIDTH - 10, top: 92, bottom: HEIGHT - 40 };
const CAPTION = 'Time as a multiple of the best MPI’s. Lower is faster.';

const round = (value) => Math.round(value * 10) / 10;
const classOf = (name) => name.replace(' ', '-');

function text(x, y, content, attributes = '') {
  return `<text x="${round(x)}" y="${round(y)}" ${attributes}>${content}</text>`;
}

function rule(x1, x2, y, attributes) {
  return `<path d="M${round(x1)} ${round(y)}H${round(x2)}" ${attributes}/>`;
}

const targetMark = (x, y, name) =>
  rule(x - 11, x + 11, y, `class="${classOf(name)}" stroke-width="3" stroke-dasharray="4 2"`);

/** The rules of one theme: 0 for light, 1 for dark. */
function style(theme) {
  const series = Object.entries(COLOURS).map(
    ([name, colours]) => `.${classOf(name)} { stroke: ${colours[theme]}; color: ${colours[theme]} }`,
  );
  return [`text { fill: ${TEXT[theme]} }`, `.grid { stroke: ${GRID[theme]} }`, ...series].join('\n');
}

function legend(names) {
  const place = (index) => [(index % 3) * 104, 54 + Math.floor(index / 3) * 18];
  const entries = names.map((name, index) => {
    const [x, y] = place(index);
    return rule(x, x + 22, y, `class="${classOf(name)}" stroke-width="2"`) + text(x + 28, y + 4, name);
  });
  const [x, y] = place(names.length);
  return [...entries, targetMark(x + 11, y, 'allranks') + text(x + 28, y + 4, 'our target')];
}

function drawing(rows) {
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

  const { left, right, top, bottom } = AREA;
  const x = (index) => left + 16 + (index * (right - left - 36)) / Math.max(rows.length - 1, 1);
  const y = (value) => bottom - ((Math.log2(value) - low) / (high - low)) * (bottom - top);

  const parts = legend(series.map(({ name }) => name));
  for (let power = low; power <= high; power++) {
    parts.push(rule(left, right, y(2 ** power), 'class="grid"'));
    const label = power < 0 ? `1/${2 ** -power}` : `${2 ** power}×`;
    parts.push(text(left - 5, y(2 ** power) + 4, label, 'text-anchor="end"'));
  }
  for (const [index, { bytes }] of rows.entries()) {
    parts.push(text(x(index), bottom + 18, formatSize(bytes), 'text-anchor="middle"'));
    parts.push(...targets[index].map(({ of, target }) => targetMark(x(index), y(target), of)));
  }
  for (const { name, values } of series.toReversed()) {
    const points = values.map((value, index) => [round(x(index)), round(y(value))]);
    const colour = `class="${classOf(name)}"`;
    parts.push(`<polyline points="${points.join(' ')}" ${colour} fill="none" stroke-width="2"/>`);
    if (name === BEST) continue;
    parts.push(
      ...points.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3" ${colour} fill="currentColor"/>`),
    );
  }
  return parts.join('\n');
}

/** An SVG picture of a scored allReduce suite. It has no background, and follows the theme of its page. */
export function plot({ title, rows }) {
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="12">
<title>${title}. ${CAPTION}</title>
<style>
${style(0)}
@media (prefers-color-scheme: dark) {
${style(1)}
}
</style>
${text(0, 16, title, 'font-weight="bold" font-size="14"')}
${text(0, 35, CAPTION)}
${drawing(rows.filter(({ collective }) => collective === 'allReduce'))}
</svg>
`;
}
