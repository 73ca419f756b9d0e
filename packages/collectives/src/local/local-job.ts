import type { Context, GroupIdentity, Store } from '@allranks/core';
import { GroupState, type Job, type Names, openGroups, WORLD_ID } from '../backend/group-state.js';
import { BuiltinGroup, type Connections } from '../builtin/builtin-group.js';
import { INIT } from '../call/kinds.js';
import { Numbering } from '../call/numbering.js';
import { unsupportedError } from '../call/wording.js';
import { publish, stateOf } from '../group/names.js';
import { ProcessGroup } from '../group/process-group.js';
import { getDebugLevel } from '../observe/debug-level.js';
import { barrier } from '../operations/barrier.js';
import { now } from '../operations/start.js';
import { Users } from '../work/users.js';
import type { LocalRank } from './local-rank.js';
import { LocalStore } from './local-store.js';

/** What `group.backend` says. */
export const BACKEND = 'local';

/** One rank's world in a run, and the groups that come from it. */
export class LocalJob implements Job {
  readonly users: Users;
  checked = false;
  /** Resolves when its last group has closed. */
  readonly left: Promise<void>;

  constructor(
    readonly supervisor: LocalRank,
    private readonly context: Context,
    private readonly store: Store,
  ) {
    let leave!: () => void;
    this.left = new Promise((resolve) => {
      leave = resolve;
    });
    this.users = new Users(() => context.close().then(leave));
  }

  get names(): Names {
    return this.supervisor.names;
  }

  get groups(): GroupState[] {
    return [...openGroups].filter(({ job }) => job === this);
  }

  /** Ends with the barrier that `init` has too, so that collectives have the same numbers as in a real job. */
  async joinWorld({ name, timeout }: Pick<GroupIdentity, 'name' | 'timeout'>): Promise<ProcessGroup> {
    const { context, supervisor, users } = this;
    const ranks = [...Array(context.size).keys()];
    const identity = { id: WORLD_ID, name, rank: context.rank, ranks, timeout };
    const connections: Connections = {
      transports: BACKEND,
      context,
      clock: supervisor,
      numbering: new Numbering(ranks),
      executor: context.executor!,
      addresses: new Map(),
      secret: undefined,
      store: this.store,
      users,
      // Never crowded, so that the algorithms, and with them the last bits of a sum, are the same on every machine.
      topologyOf: (members) => ({ hosts: members.map(() => 0), within: 'host', crowded: false }),
    };
    try {
      this.checked = getDebugLevel() === 'detail';
      const Group = this.checked ? (await import('../builtin/checked-group.js')).CheckedGroup : BuiltinGroup;
      const group = new GroupState(this, new Group(connections, identity), identity);
      const world = publish(group, new ProcessGroup(group));
      await barrier(now, group, INIT, { timeout: Infinity });
      return world;
    } finally {
      await users.leave();
    }
  }

  storeOf(group: GroupState, prefix: string): Store {
    return new LocalStore(group, prefix, this.store);
  }

  async joinSubgroup(lobby: GroupState): Promise<GroupState> {
    const lack = 'has all ranks in one thread, and no subgroups on another. Leave out `backend` in runLocal';
    throw unsupportedError(`Group '${lobby.name}'`, lobby.backend, lack);
  }

  openDoor(): undefined {}

  /** Closes its groups, each once nothing is pending in it. */
  close(): void {
    this.supervisor.asLibrary(() => {
      for (const face of this.names.values()) if (face) void stateOf(face).close();
    });
  }

  /** Fails what is pending, and closes. */
  end(reason: string): void {
    this.supervisor.asLibrary(() => {
      for (const group of this.groups) group.abort(reason);
    });
    this.close();
  }
}
