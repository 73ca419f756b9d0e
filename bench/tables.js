import { formatFigure, formatSize } from '../packages/cli/dist/bench/cell.js';
import { markdownTable } from './markdown.js';

/** Gives each row of a suite its `times` by column name and its `ratios`. `resultOf` looks a cell up. */
export function score(suite, resultOf) {
  const rows = suite.rows.map((row) => {
    const times = Object.fromEntries(
      suite.columns.map((column) => [column.name, column.runs(row) ? resultOf(row, column) : undefined]),
    );
    const ratios = suite.ratios.map(({ of, over, target }) => {
      const [peer] = over.columns
        .map(({ name }) => name)
        .filter((name) => times[name])
        .sort((a, b) => times[a].median - times[b].median);
      const value = times[of.name]?.median / times[peer]?.median;
      return { of: of.name, over: over.name, peer, value, target: target(row), missed: value > target(row) };
    });
    return { ...row, times, ratios };
  });
  return { name: suite.name, title: suite.title, ranks: suite.ranks, rows };
}

function formatRatio({ value, target, missed }) {
  if (Number.isNaN(value)) return '-';
  const figure = value.toFixed(value < 0.2 ? 3 : 2);
  if (target === undefined) return figure;
  return `${missed ? '**miss** ' : ''}${figure} (${Number(target.toPrecision(3))})`;
}

/** A scored suite as a Markdown table. */
export function table({ title, rows }) {
  const named = rows.some(({ collective }) => !['allReduce', 'varying'].includes(collective));
  const head = [
    ...(named ? ['collective'] : []),
    'size',
    ...Object.keys(rows[0].times),
    ...rows[0].ratios.map(({ of, over }, index) => {
      const hasTarget = rows.some((row) => row.ratios[index].target !== undefined);
      return `${of === 'allranks' ? '' : `${of} `}÷ ${over}${hasTarget ? ' (target)' : ''}`;
    }),
  ];
  const body = rows.map(({ collective, bytes, times, ratios }) => [
    ...(named ? [collective] : []),
    { barrier: '', varying: 'varying' }[collective] ?? formatSize(bytes),
    ...Object.values(times).map((time) => (time ? formatFigure(time.median) : '-')),
    ...ratios.map(formatRatio),
  ]);
  return markdownTable(title, head, body);
}

/** One sentence on the targets that were measured. */
export function verdict(suites) {
  const judged = suites
    .flatMap(({ rows }) => rows.flatMap(({ ratios }) => ratios))
    .filter(({ value, target }) => target !== undefined && !Number.isNaN(value));
  const missed = judged.filter((ratio) => ratio.missed).length;
  return `Targets: ${judged.length - missed} met, ${missed} missed.`;
}
