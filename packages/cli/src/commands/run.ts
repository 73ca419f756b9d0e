import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readSecret, readVariable } from '@allranks/core';
import { Command, Option } from 'commander';
import type { Meeting } from '../launch/job-store.js';
import type { OutputOptions } from '../launch/output.js';
import { DEFAULT_PORTS, isWorker, type MeetingFlags, meetingOf } from './meeting.js';
import { commandFor, isPython, pythonVariables, type ScriptFlags } from './scripts.js';
import { acceptTorchrunForms } from './torchrun.js';
import {
  endpoint,
  integer,
  localRanks,
  nodeRange,
  processCount,
  rankScripts,
  rendezvousBackend,
  seconds,
  streams,
} from './values.js';

interface RunFlags extends MeetingFlags, OutputOptions, ScriptFlags {
  rankScript?: ReadonlyMap<number, string>;
  nprocPerNode: number;
  rdzvId?: string;
  role?: string;
  storeSecret: boolean;
  standalone?: boolean;
  maxRestarts: number;
  maxFailures: number;
  replace: number;
  backend?: string;
  logDir?: string;
  label: boolean;
  heartbeatTimeout: number;
  stopTimeout: number;
}

/** `allranks run`. */
export function runCommand(): Command {
  const command = new Command('run')
    .description('start a script once for each rank')
    .argument('<script>', 'a JavaScript, TypeScript or Python file')
    .argument('[args...]', 'passed to the script')
    .passThroughOptions()
    .option('-n, --nproc-per-node <count>', "workers on this node, or 'auto' for one a core", processCount, 1)
    .addOption(
      new Option('--nnodes <count>', 'nodes in the job, or MIN:MAX if they may join and leave')
        .argParser(nodeRange)
        .default([1, 1], '1'),
    )
    .option('--node-rank <rank>', "this node's number", integer(0), 0)
    .option('--master-addr <host>', 'where node 0 is reached')
    .option(
      '--master-port <port>',
      `the store's port (${DEFAULT_PORTS.static}; on one node, any)`,
      integer(0, 65_535),
    )
    .option('--rdzv-endpoint <host:port>', 'in place of --master-addr and --master-port', endpoint)
    .option('--rdzv-backend <kind>', 'c10d numbers the nodes as they come', rendezvousBackend, 'static')
    .option('--store <url>', 'a Redis server to meet at, so that any node may be lost (ALLRANKS_STORE)')
    .option('--standalone', 'one node and a free loopback port, whatever the seven flags above say')
    .option('--rdzv-id <id>', "the job's id, the same on all nodes")
    .option('--no-store-secret', "let clients without the job's secret into the store, as PyTorch needs")
    .option('--role <name>', 'sets ROLE_NAME')
    .option('--max-restarts <count>', 'how often to start all workers again after a failure', integer(0), 0)
    .option('--max-failures <count>', 'how many workers may die while the others go on', integer(0), 0)
    .option('--replace <count>', 'how often to start a late worker in place of one that died', integer(0), 0)
    .option('--backend <names>', 'sets ALLRANKS_BACKEND')
    .option('--log-dir <folder>', "also write each worker's output to files there")
    .option(
      '-r, --redirects <streams>',
      'write these to the files alone: 1 stdout, 2 stderr, 3 both',
      streams,
    )
    .option('-t, --tee <streams>', 'show these in spite of --redirects', streams)
    .option('--local-ranks-filter <ranks>', 'show the output of these local ranks alone', localRanks)
    .option('--no-label', 'do not put the rank before each line')
    .option('--no-node', 'the script is a program: run it without Node')
    .option(
      '--rank-script <ranks=script>',
      'another script for some ranks, as in 0,2-3=train.py (repeatable)',
      rankScripts,
    )
    .option('--python <program>', 'what runs a .py script (PYTHON_EXEC, else python3; on Windows, python)')
    .option('--join-timeout <seconds>', 'how long to wait for the other nodes', seconds, 600)
    .option('--heartbeat-timeout <seconds>', 'after how long a silent node counts as lost', seconds, 30)
    .option('--stop-timeout <seconds>', 'how long a worker has to exit before it is killed', seconds, 10)
    .action(run);
  return acceptTorchrunForms(command);
}

/** Output that is redirected needs somewhere to go. */
function logDirOf({ logDir, redirects, nprocPerNode }: RunFlags): string | undefined {
  const redirected = Array.from({ length: nprocPerNode }, (_, local) => redirects?.(local)).some(Boolean);
  if (logDir || !redirected) return logDir;
  const folder = mkdtempSync(join(tmpdir().trim() || '/tmp', 'allranks-logs-'));
  console.error(`allranks: the workers' output is in ${folder}. --log-dir names another folder.`);
  return folder;
}

/** `PET_STANDALONE` does not undo a `--nnodes` that was typed. */
function isStandalone({ standalone }: RunFlags, command: Command): boolean {
  const isTyped = (name: keyof RunFlags) => command.getOptionValueSource(name) === 'cli';
  return standalone === true && (isTyped('standalone') || !isTyped('nnodes'));
}

async function run(script: string, args: string[], flags: RunFlags, command: Command): Promise<void> {
  const [{ runInForeground }, { LOCAL_JOB }] = await Promise.all([
    import('../launch/foreground.js'),
    import('../launch/job.js'),
  ]);
  const others = [...(flags.rankScript ?? [])];
  const commandOf = (file: string) => [...commandFor(file, flags, command), ...args];
  // PyTorch cannot prove a secret, and one that the user has not chosen is not worth refusing it for.
  const hasPython = [script, ...others.map(([, file]) => file)].some((file) => isPython(file, flags));
  const meeting: Meeting = isStandalone(flags, command) ? LOCAL_JOB.meeting : meetingOf(flags, command);
  if (hasPython && (meeting.redis || flags.replace > 0 || meeting.leastNodes < meeting.nodes)) {
    command.error(
      'error: PyTorch cannot meet in Redis or join a running job. Leave out --store, --replace and the range of --nnodes',
    );
  }
  process.exitCode = await runInForeground({
    command: commandOf(script),
    rankCommands: new Map(others.map(([rank, file]) => [rank, commandOf(file)])),
    meeting,
    workers: flags.nprocPerNode,
    maxRestarts: flags.maxRestarts,
    maxFailures: flags.maxFailures,
    maxReplacements: flags.replace,
    heartbeatTimeout: flags.heartbeatTimeout * 1000,
    stopTimeout: flags.stopTimeout * 1000,
    env: {
      ...(!isWorker() && { ALLRANKS_LATE: readVariable('ALLRANKS_LATE') }),
      ...(flags.backend && { ALLRANKS_BACKEND: flags.backend }),
      ...(hasPython && pythonVariables(meeting)),
    },
    id: flags.rdzvId?.trim() || undefined,
    role: flags.role,
    openStore: !flags.storeSecret || (hasPython && !readSecret()),
    logDir: logDirOf(flags),
    output: flags,
    label: flags.label,
  });
}
