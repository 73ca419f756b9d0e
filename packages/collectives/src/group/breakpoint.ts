import { hostname } from 'node:os';
import { setImmediate } from 'node:timers';
import { DistError } from '@allranks/core';
import { type GroupState, openGroups } from '../backend/group-state.js';
import { checkInteger, checkSettings } from '../call/arguments.js';
import { BREAKPOINT } from '../call/kinds.js';
import { subjectOf, unsupportedError } from '../call/wording.js';
import { say } from '../observe/debug-level.js';
import { barrier } from '../operations/barrier.js';
import { transfer } from '../operations/messages.js';
import { now } from '../operations/start.js';
import { Operation } from '../work/operation.js';
import { type Steps, Task } from '../work/task.js';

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
  const releases = Array.from(openGroups, ({ backend }) => backend.holdTimeouts?.());
  return async () => void (await Promise.all(releases.map((release) => release?.())));
}

/** Blocks the thread until a debugger has attached. Gives the function that closes the inspector. */
function awaitDebugger(group: GroupState, port: number): () => void {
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

function resumption(group: GroupState, peer: number, receives: boolean): Operation {
  const envelope = { name: BREAKPOINT.name, receives, peers: peer, tag: 0 };
  return transfer(group, envelope, NOTHING, RESUME_SLOT, { timeout: Infinity });
}

/** Lasts until the thread next waits, in the event loop or in `waitSync`. */
class Visit extends Operation<void> {
  override block(): void {
    if (this.pending) this.succeed();
  }
}

/** Lets the others go on, but not before the debugger has had the code that follows the call. */
function* resumeOthers(
  group: GroupState,
  closeInspector: () => void,
  release: () => Promise<void>,
): Steps<void> {
  const visit = new Visit(group, BREAKPOINT, undefined, undefined);
  setImmediate(() => visit.block());
  yield visit;
  closeInspector();
  // The group's next operation reports a rank that cannot be told.
  for (const rank of group.ranks.keys()) if (rank !== group.rank) resumption(group, rank, false).claim();
  release().catch(() => {});
}

async function stopAt(
  group: GroupState,
  rank: number,
  port: number,
  timeout: number | undefined,
): Promise<void> {
  // It makes `close` wait.
  const work = new Operation<void>(group, BREAKPOINT, undefined, undefined).claim();
  let closeInspector = () => {};
  try {
    await barrier(now, group, BREAKPOINT, { timeout }, rank);
    const release = holdTimeouts();
    if (rank !== group.rank) return void (await resumption(group, rank, true).finally(release));
    const resuming = resumeOthers(group, () => closeInspector(), release);
    new Task(group, BREAKPOINT, resuming).enlist();
    closeInspector = awaitDebugger(group, port);
  } finally {
    work.succeed();
  }
  // biome-ignore lint/suspicious/noDebugger: step out once to reach your own code
  debugger;
}

export function breakpoint(group: GroupState, rank: number, options: BreakpointOptions): Promise<void> {
  const where = BREAKPOINT.name;
  checkInteger(where, 'rank', rank, 0, group.size - 1);
  checkSettings(where, options, ['port', 'timeout']);
  if (!group.backend.holdTimeouts) throw unsupportedError(where, group.backend, 'cannot stop its clocks');
  return stopAt(group, rank, checkInteger(where, 'port', options.port ?? 0, 0, 65535), options.timeout);
}
