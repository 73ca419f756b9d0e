// @ts-check
// Draws what three ranks hold, frame by frame, narrow enough for a phone and for a light or a dark page.

/**
 * @typedef {object} Frame
 * @property {string} caption
 * @property {number[][]} rows What each rank holds. NaN is a place whose contents do not matter.
 */

const CELL = { width: 39, height: 26, gap: 2 };
const ROW = 32;
const LABEL = 52;
const ARROW = 34;
const CAPTION = 24;

const STYLE = `text { font: 13px system-ui, sans-serif; fill: #1b1b1f; text-anchor: middle }
.label { fill: #50555e } path, .empty { fill: none; stroke: #7d838d } .empty { stroke-dasharray: 3 }
.from-0 { fill: #a9d1ff } .from-1 { fill: #ffd08a } .from-2 { fill: #a8e6bd } .result { fill: #dcbfff } .partial { fill: #dcdde2 }
@media (prefers-color-scheme: dark) { .label { fill: #c5c9d1 } }`;

/**
 * A value has the colour of the rank that began with it, or else that of a result or of a step towards one.
 *
 * @param {number} value
 * @param {number} x
 * @param {number} y
 * @param {Frame[]} frames
 */
function cell(value, x, y, frames) {
  const box = `x="${x}" y="${y}" width="${CELL.width}" height="${CELL.height}" rx="4"`;
  if (Number.isNaN(value)) return `<rect class="empty" ${box}/>`;
  const owner = frames[0].rows.findIndex((row) => row.includes(value));
  const isResult = frames[frames.length - 1].rows.flat().includes(value);
  const kind = owner >= 0 ? `from-${owner}` : isResult ? 'result' : 'partial';
  return `<rect class="${kind}" ${box}/><text x="${x + CELL.width / 2}" y="${y + 18}">${value}</text>`;
}

/**
 * Frames stand two abreast, with an arrow on each rank's row.
 *
 * @param {string} title
 * @param {Frame[]} frames
 */
export function drawFrames(title, frames) {
  const pitch = CELL.width + CELL.gap;
  const widthOf = (/** @type {Frame} */ { rows }) => pitch * Math.max(...rows.map((row) => row.length));
  const [left, right] = frames.map(widthOf);
  const band = CAPTION + frames[0].rows.length * ROW;
  const parts = frames.flatMap((frame, index) => {
    const isLeft = index % 2 === 0;
    const x = isLeft ? LABEL : LABEL + left + ARROW;
    const top = Math.floor(index / 2) * (band + 8);
    const rows = frame.rows.map((row, rank) => {
      const y = top + CAPTION + rank * ROW;
      const lead = isLeft
        ? `<text class="label" x="${LABEL / 2 - 4}" y="${y + 18}">rank ${rank}</text>`
        : `<path d="M${x - ARROW + 5} ${y + CELL.height / 2}h22m-6 -4l6 4l-6 4"/>`;
      return lead + row.map((value, column) => cell(value, x + column * pitch, y, frames)).join('');
    });
    return [
      `<text class="label" x="${x + widthOf(frame) / 2}" y="${top + 15}">${frame.caption}</text>`,
      ...rows,
    ];
  });
  const width = LABEL + left + ARROW + right + 2;
  const height = Math.ceil(frames.length / 2) * (band + 8) - 8;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>${title}</title>`,
    `<style>${STYLE}</style>`,
    ...parts,
    '</svg>\n',
  ].join('\n');
}
