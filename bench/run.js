// Runs allranks, MPI, Gloo and torch.distributed on the same work. See docs/performance.md.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, release, tmpdir, type } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InvalidArgumentError, program } from 'commander';
import { COLLECTIVES } from '../packages/cli/dist/bench/cell.js';
import { integer, seconds, sizes } from '../packages/cli/dist/commands/values.js';
import { contestants } from './contestants.js';
import { Heat } from './heat.js';
import { holdsMpi } from './mpi.js';
import { writePage } from './page.js';
import { selectSuites, suites } from './suites.js';
import { score, table, verdict } from './tables.js';

/** A parser of lists whose items must each be part of a known name. */
const among = (names) => (text) => {
  const items = text.toLowerCase().split(',');
  if (items.every((item) => names.some((name) => name.toLowerCase().includes(item)))) return items;
  throw new InvalidArgumentError(`Choose from ${names.join(', ')}.`);
};

function addPrefix(prefix, earlier = []) {
  if (holdsMpi(prefix)) return [...earlier, prefix];
  throw new InvalidArgumentError('Neither Open MPI nor MPICH is installed there.');
}

const suiteNames = suites.map(({ name }) => name);
const families = [...new Set(Object.values(contestants).map(({ family }) => family))];
const options = program
  .name('node bench/run.js')
  .option('--suite <names>', `names, or parts of them: ${suiteNames.join(', ')}`, among(suiteNames))
  .option('--collective <names>', 'only these collectives', among(COLLECTIVES))
  .option('--sizes <sizes>', "such as 8,4k,1m, in place of each suite's own", sizes)
  .option('--contestants <names>', `names, or parts of them: ${families.join(', ')}`, among(families))
  .option('--algorithm <name>', 'forces an algorithm on allranks')
  .option('--rounds <count>', 'how often each contestant is started', integer(1), 3)
  .option('--seconds <time>', 'spent measuring a cell in each round', seconds, 0.15)
  .option('--python <path>', 'a Python that has torch', process.env.ALLRANKS_TEST_PYTHON ?? 'python3')
  .option('--mpi <prefix>', 'an Open MPI 5 or MPICH, in place of that in the cache (repeatable)', addPrefix)
  .option('--json', "print all figures as JSON, with each round's")
  .option('--write', 'put the results of a complete run into docs/performance.md and docs/charts')
  .parse()
  .opts();

async function prepareEntrants(names, scratch) {
  const entrants = new Map();
  for (const name of names) {
    const contestant = contestants[name];
    try {
      entrants.set(name, { name, ...contestant, ...(await contestant.prepare({ ...options, scratch })) });
    } catch (error) {
      console.error(`Skipping ${name}, which needs ${contestant.needs}: ${error.stderr || error.message}`);
    }
  }
  return entrants;
}

function planHeats(selected, entrants) {
  const heats = new Map();
  for (const ranks of new Set(selected.map((suite) => suite.ranks))) {
    for (const [name, entrant] of entrants) {
      const heat = new Heat(entrant, ranks, entrant.takesAlgorithm ? options.algorithm : undefined);
      for (const { rows, columns } of selected.filter((suite) => suite.ranks === ranks)) {
        for (const column of columns.filter(({ contestant }) => contestant === name)) {
          for (const row of rows.filter(column.runs)) heat.add(row, column);
          heats.set(`${name} on ${ranks} ranks`, heat);
        }
      }
    }
  }
  return heats;
}

/** Gives the names of the heats that failed. */
async function runRounds(heats, scratch) {
  const failed = new Set();
  for (let round = 1; round <= options.rounds; round++) {
    // Every other round goes backwards, so that a drift in the machine's speed favours nobody.
    for (const [name, heat] of round % 2 ? heats : [...heats].toReversed()) {
      if (process.stderr.isTTY) process.stderr.write(`Round ${round} of ${options.rounds}: ${name}\x1b[K\r`);
      for (const failure of await heat.run(options.seconds, scratch)) {
        console.error(`${name} ${failure}`);
        failed.add(name);
      }
    }
  }
  if (process.stderr.isTTY) process.stderr.write('\x1b[K');
  return failed;
}

function describeRun(entrants) {
  const versions = new Set([...entrants.values()].flatMap(({ version }) => version ?? []));
  const machine = `${availableParallelism()} cores of ${cpus()[0].model}, ${type()} ${/^[\d.]+/.exec(release())}`;
  const method = `${options.rounds} round${options.rounds > 1 ? 's' : ''}, ${options.seconds} s a cell; times in µs`;
  return `Measured on ${machine}; ${method}.\nNode ${process.versions.node}, ${[...versions].join(', ')}.`;
}

async function main(scratch) {
  const { suite, collective, algorithm } = options;
  if (options.write && (suite || collective || options.sizes || options.contestants || algorithm)) {
    program.error('error: --write needs a complete run, with no filter');
  }
  const allowed = Object.keys(contestants).filter(
    (name) => options.contestants?.some((part) => contestants[name].family.includes(part)) ?? true,
  );
  const needed = selectSuites({ ...options, contestants: allowed }).flatMap(({ columns }) => columns);
  const wanted = allowed.filter((name) => needed.some(({ contestant }) => contestant === name));
  const entrants = await prepareEntrants(wanted, scratch);
  if (options.write && entrants.size < wanted.length) program.error('error: --write needs every contestant');
  const selected = selectSuites({ ...options, contestants: [...entrants.keys()] });
  if (selected.length === 0) program.error('error: nothing is left to measure');

  const heats = planHeats(selected, entrants);
  const failed = await runRounds(heats, scratch);
  const scored = selected.map((each) =>
    score(each, (row, column) =>
      heats.get(`${column.contestant} on ${each.ranks} ranks`).result(row, column),
    ),
  );
  const setting = describeRun(entrants);
  const gaps = failed.size > 0 ? [`Failed, in cells that show no time: ${[...failed].join(', ')}.`] : [];
  const summary = [setting, verdict(scored), ...gaps].join('\n');
  const report = [summary, ...scored.map(table)].join('\n\n');
  console.log(options.json ? JSON.stringify({ version: 1, setting, suites: scored }) : report);

  // Any other gap could flatter us: it would hide a cell of ours, or the best MPI's.
  const writes = options.write && [...failed].every((name) => heats.get(name).entrant.family === 'gloo');
  if (writes) writePage(fileURLToPath(new URL('../docs', import.meta.url)), summary, scored);
  if (failed.size > 0) {
    const unwritten = options.write && !writes ? ' Nothing was written.' : '';
    console.error(`Failed: ${[...failed].join(', ')}.${unwritten}`);
    process.exitCode = 1;
  }
}

const scratch = mkdtempSync(join(tmpdir(), 'allranks-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));
await main(scratch);
