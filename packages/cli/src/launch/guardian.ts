import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { isatty } from 'node:tty';

// Keeps a list of process groups, and ends those still on it when its input closes.
const WATCH = `
trap '' HUP INT TERM
groups=' '
while read -r sign id; do
  case "$sign$groups" in
    +*) groups="$groups$id " ;;
    -*" $id "*) groups="\${groups%% $id *} \${groups#* $id }" ;;
  esac
done
send() { for id in $groups; do kill -s "$1" -- "-$id"; done; }
[ "$groups" = ' ' ] || { send TERM; send CONT; sleep 2; send KILL; }
`;

// A worker puts itself on the list before it becomes the user's program. If the launcher did that, it
// could be killed between starting a worker and reporting it.
const ENLIST = 'echo "+ $$" >&3; exec "$@" 3>&-';

// Node can only start a process group as a new session, and Linux then schedules each rank as a group of its
// own, so ranks that share a core cannot yield it to each other. Perl, where present, starts a plain group.
// At a terminal a session is still needed: rank 0 would be stopped for reading from the background.
const PERL = '/usr/bin/perl';
const NEW_GROUP = 'setpgrp; delete $ENV{PERL_BADLANG}; exec @ARGV';

/** How to start a worker. */
export interface Invocation {
  readonly command: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  readonly detached: boolean;
}

/**
 * A small process that outlives the launcher just long enough to end its workers. It needs nothing from
 * them, so it also works after SIGKILL and on a worker that is stuck in a loop.
 */
export class Guardian {
  readonly #process: ChildProcessByStdio<Writable, null, null>;

  /** Starts one, except on Windows, where the system ends a process's children with it. */
  static start(): Guardian | undefined {
    return process.platform === 'win32' ? undefined : new Guardian();
  }

  private constructor() {
    this.#process = spawn('/bin/sh', ['-c', WATCH, 'allranks-guardian'], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    // Without a shell no worker starts either, and that is the error to report.
    this.#process.on('error', () => {});
    this.#process.stdin?.on('error', () => {});
  }

  /** What a command from {@link wrap} must be given as its descriptor 3. */
  get channel(): Writable {
    return this.#process.stdin;
  }

  /** Makes a command that leads a process group, enlists it and then becomes `command`. */
  wrap(command: readonly string[], env: NodeJS.ProcessEnv): Invocation {
    // Some shells drop the variables whose names they could not use themselves.
    const unusual = Object.entries(env)
      .filter(([name, value]) => value !== undefined && !/^[A-Za-z_]\w*$/.test(name))
      .map(([name, value]) => `${name}=${value}`);
    const restore = unusual.length > 0 ? ['env', '--', ...unusual] : [];
    const enlisted = ['/bin/sh', '-c', ENLIST, 'allranks', ...restore, ...command];
    if (process.platform !== 'linux' || isatty(0) || !existsSync(PERL))
      return { command: enlisted, env, detached: true };
    return {
      command: [PERL, '-e', NEW_GROUP, ...enlisted],
      env: { ...env, PERL_BADLANG: '0' },
      detached: false,
    };
  }

  /** Takes a group that has ended off the list, since its id may now be given to a stranger. */
  release(group: number): void {
    this.channel.write(`- ${group}\n`);
  }

  /** Ends the guardian and the groups that are still on its list. */
  close(): void {
    this.channel?.end();
  }
}
