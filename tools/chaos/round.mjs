// Starts the ranks of one round, does to them what the plan says, and collects what they report.
import { fork } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { TCPStore } from '../../packages/store/dist/index.js';
import { judge } from './judge.mjs';

const HANG_MS = 60_000;
const RANK = new URL('./rank.mjs', import.meta.url);

/** Each rank leads a process group, so whatever it leaves behind can be found, and ended. */
const leaders = new Set();
function signalGroup(pid, signal) {
  try {
    return process.kill(-pid, signal);
  } catch {
    return false;
  }
}
process.on('exit', () => {
  for (const pid of leaders) signalGroup(pid, 'SIGKILL');
});

/** Waits until every newcomer is in or dead, and gives the global ranks of those that are in. */
async function settleArrivals(faults, children, { until, record }) {
  const admitted = [];
  const has = (reports, rank, event) =>
    reports.find((report) => report.rank === rank && report.event === event);
  for (const { rank, moment } of faults.filter(({ kind }) => kind === 'arrival')) {
    const report = await until((reports) => has(reports, rank, moment === undefined ? 'group' : 'exit'));
    if (moment === undefined) admitted.push(report.own);
  }
  // No admission is left in which these could die.
  for (const { rank, moment } of faults) if (moment !== undefined) children[rank].kill('SIGKILL');
  record({ event: 'admitted', ranks: admitted });
  return admitted.sort((a, b) => a - b);
}

async function injectFaults({ size, arrivals, faults, survivors }, children, { until, note, record }) {
  await until((reports) => reports.filter(({ event }) => event === 'ready').length >= size + arrivals);
  const resumptions = [];
  for (const { kind, rank, delay, duration, moment, until: end } of faults) {
    await sleep(delay);
    note(`${kind} rank ${rank}`);
    if (kind === 'kill' || kind === 'stop' || moment !== undefined) record({ event: 'struck', rank });
    if (kind === 'arrival' || moment !== undefined) {
      children[rank].send({ moment }, () => {});
      continue;
    }
    children[rank].kill(kind === 'kill' ? 'SIGKILL' : 'SIGSTOP');
    if (kind === 'kill') continue;
    const ends = ({ event, code, ranks }) =>
      (event === 'group' && !ranks.includes(rank)) ||
      (end === 'noticed' && code === 'ERR_DIST_PEER_SILENT' && ranks.includes(rank));
    const over = kind === 'pause' ? sleep(duration) : until((reports) => reports.some(ends));
    resumptions.push(over.then(() => note(`resume rank ${rank}`) && children[rank].kill('SIGCONT')));
  }
  await Promise.all(resumptions);
  const last = [...survivors, ...(await settleArrivals(faults, children, { until, record }))];
  for (const child of children) child.send({ last }, () => {});
}

const countGivenUp = (reports) => ({
  sends: reports.flatMap(({ outcomes = [] }) => outcomes).filter((outcome) => outcome === 'withdrawn').length,
  receives: reports.reduce((sum, { givenUp = 0 }) => sum + givenUp, 0),
  collectives: reports.filter(({ event }) => event === 'cancelled').length,
});

/** Gives the problems, of which a good round has none, and a log of what happened. */
export async function runRound(plan) {
  const store = await TCPStore.listen({ secret: '' });
  const start = performance.now();
  const log = [];
  const note = (text) => log.push(`${(performance.now() - start).toFixed().padStart(6)} ms  ${text}`);
  const reports = [];
  const news = new EventEmitter();
  const record = (report) => {
    reports.push(report);
    news.emit('report');
  };
  const until = async (condition) => {
    while (!condition(reports)) await once(news, 'report');
    return condition(reports);
  };

  // Node parses NODE_EXTRA_CA_CERTS at every start, which adds half to its time.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(ALLRANKS_|GLOO_|NODE_EXTRA_CA_CERTS)/.test(name),
  );
  const launcher = {
    MASTER_ADDR: '127.0.0.1',
    MASTER_PORT: `${store.port}`,
    TORCHELASTIC_USE_AGENT_STORE: 'True',
  };
  const env = { ...Object.fromEntries(inherited), ...launcher };
  const killAll = () => {
    for (const { pid } of children) signalGroup(pid, 'SIGKILL');
  };
  const children = Array.from({ length: plan.size + plan.arrivals }, (_, rank) => {
    const child = fork(RANK, [JSON.stringify({ rank, plan })], {
      env,
      execArgv: ['--expose-gc'],
      detached: true,
      silent: true,
    });
    leaders.add(child.pid);
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => note(`rank ${rank} wrote: ${text}`));
    child.on('message', (report) => {
      note(`rank ${rank}: ${JSON.stringify(report)}`);
      record({ ...report, rank });
    });
    child.on('exit', () => record({ event: 'exit', rank }));
    // After a crash the others would wait in vain for the planned end.
    child.on('exit', (code, signal) => (code || (signal && signal !== 'SIGKILL')) && killAll());
    return child;
  });

  const problems = [];
  const watchdog = setTimeout(() => {
    problems.push(`hang: not over after ${HANG_MS} ms`);
    killAll();
  }, HANG_MS);
  void injectFaults(plan, children, { until, note, record });
  const ends = await Promise.all(children.map((child) => once(child, 'close')));
  clearTimeout(watchdog);
  for (const [rank, { pid }] of children.entries()) {
    if (signalGroup(pid, 'SIGKILL')) problems.push(`rank ${rank} left a process behind`);
    leaders.delete(pid);
  }
  await store.close({ linger: 0 });
  problems.push(
    ...judge(
      plan,
      reports,
      ends.map(([code, signal]) => signal ?? code),
    ),
  );
  return {
    problems,
    log,
    steps: reports.find(({ event }) => event === 'finished')?.steps,
    givenUp: countGivenUp(reports),
    admitted: reports.find(({ event }) => event === 'admitted')?.ranks.length ?? 0,
    blown: reports.filter(({ event }) => event === 'blown').length,
  };
}
