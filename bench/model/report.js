import { fullModel, lockstepModel, planOf } from './calls.js';

const KiB = 1024;
const MiB = 1024 * KiB;
const LARGE_GROUPS = [64, 256, 1024, 4096];
const SIZES = [16 * KiB, 1 * MiB, 16 * MiB, 256 * MiB];

/** The algorithms in which all ranks do the same, so that one rank's schedule is enough. */
const LOCKSTEP = {
  allReduce: ['recursiveDoubling', 'halvingDoubling', 'bcube', 'ring'],
  allGather: ['bruck', 'ring', 'direct'],
  reduceScatter: ['recursiveHalving', 'ring', 'direct'],
  allToAll: ['bruck', 'pairwise', 'paced'],
};

/** The others need all ranks' schedules, and those of scatterAllGather grow with the square of the ranks. */
const BROADCASTS = { binomial: Infinity, chain: Infinity, scatterAllGather: 256 };

function formatBytes(bytes) {
  if (bytes >= MiB) return `${bytes / MiB} MiB`;
  return bytes >= KiB ? `${bytes / KiB} KiB` : `${bytes} B`;
}

const rounded = (value) => Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 3 });

function formatTime(microseconds) {
  return microseconds < 1000 ? `${rounded(microseconds)} µs` : `${rounded(microseconds / 1000)} ms`;
}

function table(head, rows) {
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Markdown that sets the model beside the measured points. */
export function comparison(points, machine) {
  const sizes = [...new Set(points.map(({ bytes }) => bytes))];
  const rows = new Map();
  const misses = [];
  for (const point of points) {
    const { collective, algorithm, ranks, bytes, microseconds } = point;
    const modelled = fullModel(point)(machine);
    misses.push(Math.max(modelled / microseconds, microseconds / modelled));
    const key = `${collective} ${algorithm} ${ranks}`;
    if (!rows.has(key)) rows.set(key, [`${collective} \`${algorithm}\``, ranks, ...sizes.map(() => '')]);
    rows.get(key)[2 + sizes.indexOf(bytes)] = `${rounded(microseconds)} / ${rounded(modelled)}`;
  }
  misses.sort((a, b) => a - b);
  const { alpha, beta, gamma } = machine;
  return [
    `The fit gives α = ${rounded(alpha)} µs, β = ${rounded(beta * 1000)} ns a byte and γ = ${rounded(gamma * 1000)} ns a byte.`,
    `On the points that it was fitted to, the model is off by a factor of ${misses[misses.length >> 1].toFixed(2)} in the median and ${misses.at(-1).toFixed(2)} at worst.`,
    'Microseconds, measured / modelled:',
    '',
    table(['Call', 'Ranks', ...sizes.map(formatBytes)], [...rows.values()]),
  ].join('\n');
}

function choice(point, machine) {
  const { collective, ranks } = point;
  const names = LOCKSTEP[collective] ?? Object.keys(BROADCASTS).filter((name) => ranks <= BROADCASTS[name]);
  const modelFor = LOCKSTEP[collective] ? lockstepModel : fullModel;
  const times = new Map(names.map((algorithm) => [algorithm, modelFor({ ...point, algorithm })(machine)]));
  const least = Math.min(...times.values());
  const chosen = planOf(point, 0).algorithm;
  // Within a twentieth, the model cannot tell two algorithms apart.
  if (times.get(chosen) <= 1.05 * least) return `\`${chosen}\` ${formatTime(times.get(chosen))}`;
  const best = names.find((name) => times.get(name) === least);
  const ratio = times.has(chosen) ? `, ${(times.get(chosen) / least).toFixed(1)}×` : '';
  return `\`${best}\` ${formatTime(least)} (\`${chosen}\`${ratio})`;
}

/** Markdown with the model's fastest algorithms for groups too large to run. */
export function choices({ alpha, beta, gamma }, groups = LARGE_GROUPS) {
  const rows = [...Object.keys(LOCKSTEP), 'broadcast'].flatMap((collective) =>
    groups.map((ranks) => [
      collective,
      ranks.toLocaleString('en-US'),
      ...SIZES.map((bytes) => choice({ collective, ranks, bytes }, { alpha, beta, gamma })),
    ]),
  );
  return [
    '**Modelled, not measured:** the fastest algorithm and its time, with those parameters and a host for each rank.',
    "Where the selection table's choice is over 5% slower, it follows in brackets.",
    '',
    table(['Collective', 'Ranks', ...SIZES.map(formatBytes)], rows),
  ].join('\n');
}
