import { hostname } from 'node:os';
import { DistError } from '@allranks/core';
import { checkInteger, checkSettings } from '../call/arguments.js';
import { BREAKPOINT } from '../call/kinds.js';
import { subjectOf } from '../group/explain.js';
import type { Group } from '../group/group.js';
import { barrier } from '../operations/barrier.js';
import { transfer } from '../operations/messages.js';
import { Operation } from '../work/operation.js';
import { say } from './debug-level.js';
import { openGroups } from './instruments.js';

/** The options of `breakpoint`. */
export interface BreakpointOptions {
  /** The inspector's port on 127.0.0.1. By default any free one. */
  readonly port?: number;
  /** Milliseconds for all ranks to reach the call. The wait for the debugger has no limit. */
  readonly timeout?: number;
}

/** Of the message that lets a rank go on. It lies above the slots of tags and objects. */
const RESUME_SLOT = 2 ** 47;
const NOTHING = new Uint8Array(0);

/** Stops the clocks of all this thread's groups. Gives the function that starts them again. */
function holdTimeouts(): () => Promise<void> {
  const fabrics = new Set(Array.from(openGroups, (group) => group.fabric));
  for (const { executor, users } of fabrics) {
    users.enter();
    executor.holdTimeouts(true);
  }
  return async () => {
    for (const { executor } of fabrics) executor.holdTimeouts(false);
    await Promise.all(Array.from(fabrics, ({ users }) => users.leave()));
  };
}

/** Blocks the thread until a debugger has attached. Gives the function that closes the inspector. */
function awaitDebugger(group: Group, port: number): () => void {
  let inspector: typeof import('node:inspector');
  try {
    inspector = process.getBuiltinModule('node:inspector');
    // One that is open may listen beyond loopback, and nothing tells whether a debugger is attached to it.
    if (inspector.url()) inspector.close();
    inspector.open(port, '127.0.0.1');
    if (!inspector.url()) throw new Error(`port ${port} is not free`);
  } catch (cause) {
    throw new DistError(
      `${subjectOf(group, BREAKPOINT.name)} could not open the inspector: ${(cause as Error).message}.`,
      { code: 'ERR_DIST_INSPECTOR', ranks: [group.ranks[group.rank]], cause },
    );
  }
  const { host } = new URL(inspector.url()!);
  say(
    group.ranks[group.rank],
    `waiting for a debugger. On ${hostname()}, run \`node inspect ${host}\`, or attach to ${inspector.url()}`,
  );
  inspector.waitForDebugger();
  return () => inspector.close();
}

function resumption(group: Group, peer: number, receives: boolean): Operation {
  const direction = { name: BREAKPOINT.name, receives };
  return transfer(group, direction, NOTHING, peer, RESUME_SLOT, 0, { timeout: Infinity });
}

async function debug(group: Group, port: number, stop: () => void): Promise<void> {
  try {
    const closeInspector = awaitDebugger(group, port);
    stop();
    // The caller's frame is still to be looked at.
    await undefined;
    closeInspector();
  } finally {
    const others = [...group.ranks.keys()].filter((rank) => rank !== group.rank);
    await Promise.all(others.map((rank) => resumption(group, rank, false)));
  }
}

/**
 * Holds all ranks until one of them has been debugged.
 *
 * @returns `attached` if a debugger waits for the caller to stop, which it must do before it returns.
 */
export function breakpoint(
  group: Group,
  rank: number,
  options: BreakpointOptions,
): { attached: boolean; resumed: Promise<void> } {
  const where = BREAKPOINT.name;
  checkInteger(where, 'rank', rank, 0, group.size - 1);
  checkSettings(where, options, ['port', 'timeout']);
  const port = checkInteger(where, 'port', options.port ?? 0, 0, 65535);
  const chosen = rank === group.rank;
  let attached = false;
  let returned = false;

  function stop(): void {
    // biome-ignore lint/suspicious/noDebugger: this is the breakpoint, where the caller's frame is gone
    if (returned) debugger;
    attached = true;
  }

  async function hold(): Promise<void> {
    const arrival = barrier(group.lane, BREAKPOINT, { timeout: options.timeout }, rank);
    // A debugger sees the variables of the caller only while that is on the stack.
    if (chosen && group.executor.block) arrival.waitSync();
    else await arrival;
    const release = holdTimeouts();
    try {
      await (chosen ? debug(group, port, stop) : resumption(group, rank, true));
    } finally {
      await release();
    }
  }

  // It makes `close` wait.
  const work = new Operation<void>(group, BREAKPOINT, undefined, undefined);
  const resumed = hold().finally(() => work.succeed());
  returned = true;
  return { attached, resumed };
}
