import { readVariable } from '@allranks/core';
import type { Command } from 'commander';
import type { Meeting } from '../launch/job-store.js';
import type { Endpoint, NodeRange } from './values.js';

/** The flags of `allranks run` that say where its launchers meet. */
export interface MeetingFlags {
  nnodes: NodeRange;
  store?: string;
  nodeRank: number;
  masterAddr?: string;
  masterPort?: number;
  rdzvBackend: 'static' | 'c10d';
  rdzvEndpoint?: Endpoint;
  joinTimeout: number;
}

/** As torchrun's. */
export const DEFAULT_PORTS = { static: 29_500, c10d: 29_400 };

/** A launcher that is itself a worker has the variables of that job, and must not take them for its own. */
export const isWorker = (): boolean => readVariable('TORCHELASTIC_RUN_ID') !== undefined;

function redisOf({ store }: MeetingFlags, command: Command): URL | undefined {
  const text = store ?? (isWorker() ? undefined : readVariable('ALLRANKS_STORE'));
  if (text === undefined) return undefined;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.hostname && /^rediss?:$/.test(url.protocol) && !url.search) return url;
  // No message repeats the URL, which may hold a password.
  const source = store === undefined ? 'for a launcher, ALLRANKS_STORE' : '--store';
  return command.error(
    `error: ${source} must have the form redis://[[user]:password@]host[:port][/database]`,
  );
}

/** Checks the flags against each other. */
export function meetingOf(flags: MeetingFlags, command: Command): Meeting {
  const [leastNodes, nnodes] = flags.nnodes;
  const redis = redisOf(flags, command);
  const isTyped = (name: keyof MeetingFlags) => command.getOptionValueSource(name) === 'cli';
  // What was typed goes before what a variable says of the same thing.
  const rdzvBackend = isTyped('nodeRank') && !isTyped('rdzvBackend') ? 'static' : flags.rdzvBackend;
  // A pod is given an address even if it is the only one, and then loopback serves better.
  const needed = <Name extends keyof MeetingFlags>(name: Name) =>
    nnodes > 1 || isTyped(name) ? flags[name] : undefined;
  const endpoint = isTyped('masterAddr') && !isTyped('rdzvEndpoint') ? undefined : needed('rdzvEndpoint');
  const host =
    endpoint?.host ??
    needed('masterAddr')
      ?.trim()
      .replace(/^\[(.*)\]$/, '$1');
  const port = endpoint?.port ?? needed('masterPort');
  // Nodes that come and go, or that have no first, need no numbers from the user.
  const needsNoRank =
    (leastNodes < nnodes || redis) && command.getOptionValueSource('nodeRank') === 'default';
  const nodeRank = rdzvBackend === 'static' && !needsNoRank ? flags.nodeRank : nnodes === 1 ? 0 : undefined;
  if (nodeRank !== undefined && nodeRank >= nnodes) {
    command.error(`error: --node-rank ${nodeRank} must be below --nnodes ${nnodes}`);
  }
  if (nnodes > 1 && !host && !redis) {
    command.error(
      'error: several nodes need --master-addr or --rdzv-endpoint, the host of node 0, or --store',
    );
  }
  if (nnodes > 1 && port === 0 && !redis) {
    command.error('error: several nodes need a port other than 0, in --master-port or --rdzv-endpoint');
  }
  return {
    nodes: nnodes,
    leastNodes,
    redis,
    nodeRank,
    host: host || '127.0.0.1',
    port: port ?? (nnodes > 1 ? DEFAULT_PORTS[rdzvBackend] : 0),
    timeout: flags.joinTimeout * 1000,
  };
}
