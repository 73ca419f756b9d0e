// Runs jobs of real processes under random kills, stops, arrivals and cancellations.
//
//   node tools/chaos.mjs --rounds 300 --seed 1
//
// Each round is a job of 2 to 6 processes on tcp, shm, uv, tls or auto, eager or lazy. They run random operations on
// random sizes and subgroups, and check every result. Meanwhile ranks are killed, paused too briefly to be noticed, or
// stopped until they are expelled, and the rest shrink and work on. Each of these happens in about half of the rounds:
//
// - Up to three newcomers arrive, and they and members are killed at random moments of an admission.
// - Sends time out or are aborted, and receivers poll. Exactly the sends that succeeded must arrive, once and in order.
// - One member of a subgroup gives up a collective. Those before it must succeed on all members.
//
// A round also fails on a hang, a wrong result, a failure before any fault, a wrongly blamed rank, ranks that differ on
// a group, a crash, a leaked descriptor or a leftover process. It then prints its log, and the command that replays its
// faults and operations, though not their timing.
//
// --heartbeat is the milliseconds until a stopped rank is lost. Raise it on a machine that starves processes that long.
import { execFileSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { BACKENDS, describe, planRound } from './chaos/plan.mjs';
import { runRound } from './chaos/round.mjs';

const USAGE = `Usage: node tools/chaos.mjs [--rounds N] [--seed S] [--first ROUND] [--backend ${BACKENDS.join('|')}] [--heartbeat MS] [--parallel N]`;

function readArguments() {
  const names = ['rounds', 'seed', 'first', 'backend', 'heartbeat', 'parallel'];
  const { values } = parseArgs({
    options: Object.fromEntries(names.map((name) => [name, { type: 'string' }])),
  });
  const whole = (name, fallback, least) => {
    const text = values[name] ?? String(fallback);
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new RangeError(`--${name} must be a whole number from ${least} up, but got '${text}'`);
  };
  const { backend } = values;
  if (backend !== undefined && !BACKENDS.includes(backend))
    throw new RangeError(`There is no backend '${backend}'`);
  return {
    rounds: whole('rounds', 20, 1),
    seed: whole('seed', randomInt(1e9), 0),
    first: whole('first', 0, 0),
    heartbeat: whole('heartbeat', 1500, 1),
    parallel: whole('parallel', 2, 1),
    backend,
  };
}

/** One certificate that vouches for itself, for all ranks. */
function makeCredentials(folder) {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=chaos';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'pipe' });
  return { cert, key, ca: cert };
}

let settings;
try {
  settings = readArguments();
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(2);
}
const { rounds, seed, first, heartbeat, parallel, backend } = settings;
const folder = mkdtempSync(join(tmpdir(), 'allranks-chaos-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

let tls;
let passed = 0;
const totals = { sends: 0, receives: 0, collectives: 0 };
const admissions = { admitted: 0, blown: 0 };

async function play(round) {
  const plan = planRound(seed, round, settings);
  if (plan.backend === 'tls') tls ??= makeCredentials(folder);
  const start = performance.now();
  const { problems, log, steps, givenUp, admitted, blown } = await runRound({
    ...plan,
    transports: plan.backend === 'tls' ? { tls } : {},
  });
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(
    `round ${round}: ${describe(plan)}: ${problems.length > 0 ? 'FAILED' : `${steps} steps`} in ${seconds} s`,
  );
  for (const calls of Object.keys(totals)) totals[calls] += givenUp[calls];
  admissions.admitted += admitted;
  admissions.blown += blown;
  if (problems.length === 0) {
    passed++;
    return;
  }
  const replay = `--seed ${seed} --first ${round} --rounds 1 --heartbeat ${heartbeat}${backend ? ` --backend ${backend}` : ''}`;
  for (const line of [...problems, ...log]) console.log(`  ${line}`);
  console.log(`  To replay it: node tools/chaos.mjs ${replay}`);
}

let next = first;
await Promise.all(
  Array.from({ length: Math.min(parallel, rounds) }, async () => {
    while (next < first + rounds) await play(next++);
  }),
);
console.log(
  `Given up: ${totals.sends} sends, ${totals.receives} receives and ${totals.collectives} collectives`,
);
console.log(
  `${admissions.admitted} newcomers stayed, and ${admissions.blown} processes died in or just after an admission`,
);
console.log(`${passed} of ${rounds} rounds passed with seed ${seed}`);
process.exitCode = passed === rounds ? 0 : 1;
