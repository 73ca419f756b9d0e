import type { Command } from 'commander';
import type { Meeting } from '../launch/job-store.js';
import type { Endpoint } from './values.js';

/** The flags of `allranks run` that say where its launchers meet. */
export interface MeetingFlags {
  nnodes: number;
  nodeRank: number;
  masterAddr?: string;
  masterPort?: number;
  rdzvBackend: 'static' | 'c10d';
  rdzvEndpoint?: Endpoint;
  joinTimeout: number;
}

/** As torchrun's. */
export const DEFAULT_PORTS = { static: 29_500, c10d: 29_400 };

/** Checks the flags against each other. */
export function meetingOf(flags: MeetingFlags, command: Command): Meeting {
  const { nnodes } = flags;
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
  const nodeRank = rdzvBackend === 'static' ? flags.nodeRank : nnodes === 1 ? 0 : undefined;
  if (nodeRank !== undefined && nodeRank >= nnodes) {
    command.error(`error: --node-rank ${nodeRank} must be below --nnodes ${nnodes}`);
  }
  if (nnodes > 1 && !host) {
    command.error('error: several nodes need --master-addr or --rdzv-endpoint, the host of node 0');
  }
  if (nnodes > 1 && port === 0) {
    command.error('error: several nodes need a port other than 0, in --master-port or --rdzv-endpoint');
  }
  return {
    nodes: nnodes,
    nodeRank,
    host: host || '127.0.0.1',
    port: port ?? (nnodes > 1 ? DEFAULT_PORTS[rdzvBackend] : 0),
    timeout: flags.joinTimeout * 1000,
  };
}
