import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { plot } from './plot.js';
import { BEST } from './suites.js';
import { table } from './tables.js';

const RESULTS = /(?<=<!-- bench:start -->\n)[\s\S]*(?=<!-- bench:end -->)/;

/** A row with the best MPI's time in place of those of all peers. */
function withBestOnly({ times, ratios, ...row }) {
  const ours = Object.fromEntries(ratios.map(({ of }) => [of, times[of]]));
  const peers = Object.fromEntries(ratios.map(({ over, peer }) => [over, times[peer]]));
  return { ...row, times: { ...ours, ...peers }, ratios };
}

/** Only a terminal needs columns that line up. */
const unpadded = (text) => text.replace(/ {2,}/g, ' ').replace(/-{4,}/g, '---');

const isAllReduce = ({ name }) => name.startsWith('allreduce');

/** The allReduce suites whole. Of the others, the rows where `prepared` has a target, and every miss. */
function excerpt(suite) {
  if (isAllReduce(suite)) return suite;
  const matters = ({ of, target, missed }) => missed || (of === 'prepared' && target !== undefined);
  const rows = suite.rows.filter(({ ratios }) => ratios.some(matters)).map(withBestOnly);
  return {
    ...suite,
    title: rows.length < suite.rows.length ? `${suite.title} (excerpt)` : suite.title,
    rows,
  };
}

/** Draws a suite into charts/ of a folder, and gives the Markdown that shows it. */
function writeChart(folder, suite) {
  const file = `charts/${suite.name}.svg`;
  mkdirSync(join(folder, 'charts'), { recursive: true });
  writeFileSync(join(folder, file), plot(suite));
  return `![${suite.title}: times beside the ${BEST}'s](${file})`;
}

/** Puts charts, a summary and tables between the markers of performance.md in a folder. */
export function writePage(folder, summary, suites) {
  const path = join(folder, 'performance.md');
  const page = readFileSync(path, 'utf8');
  if (!RESULTS.test(page)) throw new Error(`${path} lacks <!-- bench:start --> or <!-- bench:end -->`);
  const tables = suites
    .map(excerpt)
    .filter(({ rows }) => rows.length > 0)
    .map(table)
    .map(unpadded);
  const charts = suites.filter(isAllReduce).map((suite) => writeChart(folder, suite));
  const report = [charts.join('\n'), summary, ...tables].join('\n\n');
  writeFileSync(
    path,
    page.replace(RESULTS, () => `\n${report}\n\n`),
  );
}
