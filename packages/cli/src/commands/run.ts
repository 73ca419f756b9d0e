import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { integer, processCount, seconds } from './values.js';

interface RunFlags {
  nprocPerNode: number;
  nnodes: number;
  nodeRank: number;
  masterAddr?: string;
  masterPort?: number;
  standalone?: boolean;
  maxRestarts: number;
  maxFailures: number;
  backend?: string;
  logDir?: string;
  label: boolean;
  node: boolean;
  joinTimeout: number;
  heartbeatTimeout: number;
  stopTimeout: number;
}

const DEFAULT_PORT = 29_500;

/** `allranks run`. */
export function runCommand(): Command {
  const command = new Command('run')
    .description('start a script once for each rank')
    .argument('<script>', 'a JavaScript or TypeScript file')
    .argument('[args...]', 'passed to the script')
    .passThroughOptions()
    .option('-n, --nproc-per-node <count>', "workers on this node, or 'auto' for one a core", processCount, 1)
    .option('--nnodes <count>', 'nodes in the job', integer(1), 1)
    .option('--node-rank <rank>', "this node's number", integer(0), 0)
    .option('--master-addr <host>', 'where node 0 is reached')
    .option(
      '--master-port <port>',
      `the store's port (${DEFAULT_PORT}; on one node, any)`,
      integer(0, 65_535),
    )
    .option('--standalone', 'one node and a free loopback port, whatever the four flags above say')
    .option('--max-restarts <count>', 'how often to start all workers again after a failure', integer(0), 0)
    .option('--max-failures <count>', 'how many workers may die while the others go on', integer(0), 0)
    .option('--backend <names>', 'sets ALLRANKS_BACKEND')
    .option('--log-dir <folder>', "also write each worker's output to files there")
    .option('--no-label', 'do not put the rank before each line')
    .option('--no-node', 'the script is a program: run it without Node')
    .option('--join-timeout <seconds>', 'how long to wait for the other nodes', seconds, 600)
    .option('--heartbeat-timeout <seconds>', 'after how long a silent node counts as lost', seconds, 30)
    .option('--stop-timeout <seconds>', 'how long a worker has to exit before it is killed', seconds, 10)
    .action(run);
  acceptUnderscores(command);
  return command;
}

function acceptUnderscores(command: Command): void {
  const events = command as unknown as NodeJS.EventEmitter;
  for (const option of command.options.filter(({ required }) => required)) {
    const spelling = option.name().replaceAll('-', '_');
    if (spelling === option.name()) continue;
    command.addOption(new Option(`--${spelling} <value>`).hideHelp());
    events.on(`option:${spelling}`, (value) => events.emit(`option:${option.name()}`, value));
  }
}

function meetingOf(flags: RunFlags, command: Command) {
  const { nnodes, nodeRank, masterAddr, masterPort } = flags;
  if (nodeRank >= nnodes) command.error(`error: --node-rank ${nodeRank} must be below --nnodes ${nnodes}`);
  if (nnodes > 1 && !masterAddr) command.error('error: several nodes need --master-addr, the host of node 0');
  if (nnodes > 1 && masterPort === 0) command.error('error: several nodes need a --master-port other than 0');
  return {
    nodes: nnodes,
    nodeRank,
    host: masterAddr?.replace(/^\[(.*)\]$/, '$1') || '127.0.0.1',
    port: masterPort ?? (nnodes > 1 ? DEFAULT_PORT : 0),
    timeout: flags.joinTimeout * 1000,
  };
}

function locate(script: string, command: Command): string {
  try {
    return createRequire(import.meta.url).resolve(resolve(script));
  } catch {
    return command.error(`error: there is no script ${resolve(script)}. To run a program, add --no-node.`);
  }
}

async function run(script: string, args: string[], flags: RunFlags, command: Command): Promise<void> {
  const [{ runInForeground }, { LOCAL_JOB }, { loaderOptions }] = await Promise.all([
    import('../launch/foreground.js'),
    import('../launch/job.js'),
    import('../launch/loader.js'),
  ]);
  const node = flags.node ? [process.execPath, ...loaderOptions(locate(script, command))] : [];
  process.exitCode = await runInForeground({
    command: [...node, script, ...args],
    meeting: flags.standalone ? LOCAL_JOB.meeting : meetingOf(flags, command),
    workers: flags.nprocPerNode,
    maxRestarts: flags.maxRestarts,
    maxFailures: flags.maxFailures,
    heartbeatTimeout: flags.heartbeatTimeout * 1000,
    stopTimeout: flags.stopTimeout * 1000,
    env: flags.backend ? { ALLRANKS_BACKEND: flags.backend } : {},
    logDir: flags.logDir,
    label: flags.label,
  });
}
