// This takes the whole machine, so `npm run test:slow` runs it after the other files.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { lacksCommand } from '../harness/prerequisites.js';
import { cleanEnv } from '../harness/ranks.js';
import { allranks } from '../launch/job.js';
import { listeningPorts } from './visitors.js';

const RANKS = 200;

test.skipIf(lacksCommand('ss'))(
  `${RANKS} processes join a full TCP mesh and complete an allToAll, with one listening port each`,
  { timeout: 600_000 },
  async () => {
    const script = fileURLToPath(new URL('./mesh-rank.js', import.meta.url));
    const started = performance.now();
    const launcher = spawn(allranks[0], [allranks[1], 'run', '-n', `${RANKS}`, script], {
      env: cleanEnv(),
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    onTestFinished(() => void launcher.kill());
    const exited = once(launcher, 'exit');
    const { value: line } = await createInterface(launcher.stdout)[Symbol.asyncIterator]().next();
    console.log(`${RANKS} ranks had their results after ${Math.round(performance.now() - started)} ms`);

    const ports = listeningPorts();
    const pids = /checked on (.*)/.exec(line)?.[1].split(' ');
    expect(pids?.map((pid) => ports.get(Number(pid))?.length)).toEqual(Array(RANKS).fill(1));
    launcher.stdin.end();
    expect(await exited).toEqual([0, null]);
  },
);
