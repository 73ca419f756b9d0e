// @ts-check
// How much of the links' rate the collectives use between hosts: the least time that the links allow, over the
// time taken. `--help` lists the filters.
import { formatFigure } from '../packages/cli/dist/bench/cell.js';
import { markdownTable } from './markdown.js';
import { median } from './median.js';
import { leastTime } from './wire/bounds.js';
import { missingPrerequisite, withHosts } from './wire/hosts.js';
import { readSettings, USAGE } from './wire/settings.js';

/** @import { Layout } from './wire/bounds.js' */
/** @import { Span } from './wire/rank.js' */

const TARGET = 0.88;
const RANK = new URL('wire/rank.js', import.meta.url);

let settings;
try {
  settings = readSettings();
} catch (error) {
  console.error(`${/** @type {Error} */ (error).message}\n${USAGE}`);
  process.exit(2);
}
const { layouts, collectives, mib, megabits, calls, algorithm } = settings;
if (settings.help) {
  console.log(USAGE);
  process.exit(0);
}
const missing = missingPrerequisite();
if (missing) {
  console.error(`This benchmark needs ${missing}.`);
  process.exit(1);
}

/** @param {Layout} layout */
const nameOf = ({ hosts, ranks, interfaces }) =>
  `${hosts} hosts${ranks > 1 ? ` of ${ranks} ranks` : ''}${interfaces > 1 ? `, ${interfaces} interfaces` : ''}`;

/**
 * No rank's own time will do: a receiver that starts late finds that part of the data has already passed.
 *
 * @param {Span[]} spans One call's, on each rank.
 */
const firstToLast = (spans) =>
  Math.max(...spans.map(({ end }) => end)) - Math.min(...spans.map(({ start }) => start));

/**
 * @param {number} time
 * @param {number} least
 */
function formatCell(time, least) {
  if (megabits === 0) return `${formatFigure(time)} ms`;
  const share = least / time;
  return `${share < TARGET ? '**miss** ' : ''}${share.toFixed(2)} (${formatFigure(time)} ms)`;
}

const rows = collectives.map((collective) => /** @type {string[]} */ ([collective]));
for (const layout of layouts) {
  const size = layout.hosts * layout.ranks;
  const block = Math.ceil((mib * 2 ** 20) / 4 / size);
  await withHosts(layout, settings, async (run) => {
    for (const [row, collective] of collectives.entries()) {
      const byRank = /** @type {Span[][]} */ (await run(RANK, { collective, block, calls, algorithm }));
      const times = byRank[0].map((_, call) => firstToLast(byRank.map((spans) => spans[call])));
      rows[row].push(formatCell(median(times), leastTime(collective, layout, 4 * block * size, megabits)));
    }
  });
}
const title =
  megabits > 0 ? `Share of ${megabits} Mbit/s, with ${mib} MiB` : `Unshaped links, with ${mib} MiB`;
console.log(markdownTable(title, ['collective', ...layouts.map(nameOf)], rows));
