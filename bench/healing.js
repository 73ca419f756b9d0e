// @ts-check
// What a change of ranks costs. See docs/performance.md.
import { spawn as start } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { spawn } from '@allranks/cli';
import { TCPStore } from '@allranks/store';
import { Option, program } from 'commander';
import { formatFigure } from '../packages/cli/dist/bench/cell.js';
import { integer, listOf, seconds } from '../packages/cli/dist/commands/values.js';
import { VictimJob } from './healing/victim-job.js';
import { markdownTable } from './markdown.js';
import { median } from './median.js';

/** @import { Report, Usage } from './healing/step.js' */

const PARTS = ['kill', 'torchrun', 'idle', 'leaks'];
const TARGETS = { recovery: 500, pause: 100, idle: 3 };
const CALM_MS = 300;

const options = program
  .name('node bench/healing.js')
  .addOption(new Option('--only <parts>', PARTS.join(', ')).argParser(listOf(PARTS)).default(PARTS, 'all'))
  .option('--ranks <count>', 'of the jobs in which one is killed', integer(3), 8)
  .option('--kills <count>', 'in each of them', integer(1), 9)
  .option('--replacements <count>', 'while leaks are looked for', integer(1), 500)
  .option('--seconds <time>', 'spent timing an idle grow', seconds, 1)
  .option('--python <path>', 'a Python that has torch', process.env.ALLRANKS_TEST_PYTHON ?? 'python3')
  .parse()
  .opts();
const { ranks, kills } = options;

/** @param {string} path */
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/**
 * @param {number} size
 * @param {{ flags?: string[], stateBytes?: number, initMethod?: string, env?: NodeJS.ProcessEnv }} setup
 */
function elasticJob(size, { flags = [], stateBytes = 1024, initMethod, env }) {
  const launcher = [here('../packages/cli/bin/allranks.js'), 'run', '-n', `${size}`, '--replace', '1000000'];
  const worker = [here('healing/elastic-worker.js'), JSON.stringify({ stateBytes, initMethod })];
  return new VictimJob([process.execPath, ...launcher, '--no-label', ...flags, ...worker], env);
}

/**
 * @param {number[]} times
 * @param {number} [target]
 */
function spread(times, target = Infinity) {
  const [typical, worst] = [median(times), Math.max(...times)];
  return `${typical >= target ? '**miss** ' : ''}${formatFigure(typical)} (${formatFigure(worst)})`;
}

/**
 * Kills the oldest worker again and again, so each first worker goes, and each that looks after newcomers.
 *
 * @param {string} name
 * @param {Parameters<typeof elasticJob>[1]} setup
 */
async function timeReplacements(name, setup) {
  const job = elasticJob(ranks, setup);
  const [recoveries, ...pauses] = /** @type {number[][]} */ ([[], [], []]);
  try {
    let group = await job.group(ranks);
    for (let kill = 0; kill < kills; kill++) {
      const [oldest] = group.toSorted((a, b) => a.pid - b.pid);
      recoveries.push((await job.kill(oldest, ranks - 1, CALM_MS)).time);
      group = await job.group(ranks);
      for (const [index, times] of pauses.entries())
        times.push(Math.max(...group.map((report) => report.pauses?.[index] ?? 0)));
    }
  } finally {
    await job.end();
  }
  return [name, spread(recoveries, TARGETS.recovery), spread(pauses[0], TARGETS.pause), spread(pauses[1])];
}

/** @param {string} folder */
async function inRedis(folder) {
  const free = await TCPStore.listen();
  await free.close();
  const server = start('redis-server', ['--bind', '127.0.0.1', '--port', `${free.port}`, '--save', ''], {
    cwd: folder,
    stdio: 'ignore',
  });
  await once(server, 'spawn');
  const flags = ['--store', `redis://127.0.0.1:${free.port}`];
  return timeReplacements('runElastic, shm, Redis', { flags }).finally(() => server.kill());
}

async function elasticRows() {
  const folder = mkdtempSync(join(tmpdir(), 'allranks-bench-'));
  try {
    const rows = [];
    for (const backend of ['shm', 'tcp', 'net'])
      rows.push(await timeReplacements(`runElastic, ${backend}`, { flags: ['--backend', backend] }));
    const initMethod = pathToFileURL(join(folder, 'store')).href;
    rows.push(await timeReplacements('runElastic, shm, a file', { initMethod }), await inRedis(folder));
    rows.push(await timeReplacements('runElastic, shm, 16 MiB of state', { stateBytes: 2 ** 24 }));
    return rows;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * @param {string} name
 * @param {string[]} worker
 */
async function timeRestarts(name, worker) {
  const flags = `-m torch.distributed.run --nproc-per-node ${ranks} --max-restarts ${kills} --master-addr 127.0.0.1`;
  const free = await TCPStore.listen();
  await free.close();
  const job = new VictimJob([
    options.python,
    ...flags.split(' '),
    '--master-port',
    `${free.port}`,
    ...worker,
  ]);
  const times = [];
  try {
    for (let group = await job.group(ranks); times.length < kills; ) {
      const { reports, time } = await job.kill(group[0], ranks, CALM_MS);
      times.push(time);
      group = reports;
    }
  } finally {
    await job.end();
  }
  return [name, spread(times), '-', '-'];
}

const torchrunRows = async () => [
  await timeRestarts('torchrun, PyTorch workers', [here('healing/torch-worker.py')]),
  await timeRestarts('torchrun, Node workers', [
    '--no-python',
    process.execPath,
    here('healing/plain-worker.js'),
  ]),
];

async function idleTable() {
  const rows = [];
  for (const nprocs of [2, ranks]) {
    for (const backend of ['shm', 'tcp']) {
      const url = new URL('healing/idle-grow.js', import.meta.url);
      const results = await spawn(url, { nprocs, args: [backend, options.seconds] });
      const { barrier, grow, ratio } = /** @type {Record<string, number>} */ (results[0]);
      const verdict = `${ratio > TARGETS.idle ? '**miss** ' : ''}${ratio.toFixed(2)} (${TARGETS.idle})`;
      rows.push([`${nprocs}`, backend, formatFigure(barrier), formatFigure(grow), verdict]);
    }
  }
  return markdownTable(
    'A grow with nobody waiting',
    ['ranks', 'transport', 'barrier: µs', 'grow: µs', 'ratio (target)'],
    rows,
  );
}

/** The first two of three workers live on, and the third is replaced. */
async function leakTable() {
  const job = elasticJob(3, { env: { NODE_OPTIONS: '--expose-gc' } });
  const warmUp = Math.ceil(options.replacements / 5);
  const rows = [];
  try {
    let group = await job.group(3);
    const [watched, spared] = group.map(({ pid }) => pid).sort((a, b) => a - b);
    for (let count = 1; count <= warmUp + options.replacements; count++) {
      await job.kill(
        /** @type {Report} */ (group.find(({ pid }) => pid !== watched && pid !== spared)),
        2,
        0,
      );
      group = await job.group(3);
      if (count % warmUp !== 0 && count !== warmUp + options.replacements) continue;
      const [{ usage }] = group.filter(({ pid }) => pid === watched);
      const { descriptors, heap, resident, keys } = /** @type {Usage} */ (usage);
      rows.push(
        [count, descriptors, (heap / 2 ** 20).toFixed(2), (resident / 2 ** 20).toFixed(1), keys].map(String),
      );
    }
  } finally {
    await job.end();
  }
  const head = ['replacements', 'descriptors', 'heap: MiB', 'resident: MiB', 'keys in the store'];
  return markdownTable('Rank 0 of three, while another is killed and replaced', head, rows);
}

/** @param {string} part */
const wants = (part) => options.only.includes(part);
const rows = [
  ...(wants('kill') ? await elasticRows() : []),
  ...(wants('torchrun') ? await torchrunRows() : []),
];
const head = [
  'job',
  `kill to next step (target ${TARGETS.recovery})`,
  `admission (target ${TARGETS.pause})`,
  'with the state',
];
if (rows.length > 0)
  console.log(
    `${markdownTable(`${ranks} ranks: ms, the median of ${kills} kills and the worst`, head, rows)}\n`,
  );
if (wants('idle')) console.log(`${await idleTable()}\n`);
if (wants('leaks')) console.log(`${await leakTable()}\n`);
