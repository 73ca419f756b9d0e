import { type ChildProcessByStdio, spawn } from 'node:child_process';
import type { Writable } from 'node:stream';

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

  /** Makes a command that enlists its process group and then becomes `command`. */
  wrap(command: readonly string[], env: NodeJS.ProcessEnv): string[] {
    // Some shells drop the variables whose names they could not use themselves.
    const unusual = Object.entries(env)
      .filter(([name, value]) => value !== undefined && !/^[A-Za-z_]\w*$/.test(name))
      .map(([name, value]) => `${name}=${value}`);
    const restore = unusual.length > 0 ? ['env', '--', ...unusual] : [];
    return ['/bin/sh', '-c', ENLIST, 'allranks', ...restore, ...command];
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
