import { readFileSync, readlinkSync } from 'node:fs';

/** A process that started this one, directly or through others. */
export interface Ancestor {
  readonly pid: number;
  readonly command: readonly string[];
  /** As `NAME=value`, from when it began. */
  readonly variables: ReadonlySet<string>;
}

/** The parent first, and as far up as the system shows them: outside Linux, none. */
function* ancestors(): Generator<Ancestor> {
  try {
    for (let pid = process.ppid; pid > 0; ) {
      const read = (file: string) => readFileSync(`/proc/${pid}/${file}`, 'utf8');
      const list = (file: string) => read(file).split('\0').filter(Boolean);
      yield {
        pid,
        command: list('cmdline'),
        variables: new Set(list('environ').map((each) => each.trimEnd())),
      };
      pid = Number(/^PPid:\s*(\d+)/m.exec(read('status'))?.[1]);
    }
  } catch {}
}

/**
 * The ancestors through which these variables have come down unchanged. Of two launchers, the inner one's
 * variables have come through fewer.
 */
export function ancestorsWith(values: Readonly<Record<string, string>>): Ancestor[] {
  const found: Ancestor[] = [];
  for (const ancestor of ancestors()) {
    if (!Object.entries(values).every(([name, value]) => ancestor.variables.has(`${name}=${value}`))) break;
    found.push(ancestor);
  }
  return found;
}

function readsTerminal(pid: number): boolean {
  try {
    return /^\/dev\/(pts\/|tty)/.test(readlinkSync(`/proc/${pid}/fd/0`));
  } catch {
    return false;
  }
}

/** Whether it is a shell that was given no script and no command, and reads what somebody types. */
export function isInteractiveShell({ pid, command: [program = '', ...args] }: Ancestor): boolean {
  const isBare = args.every((arg) => /^(-[il]+|--[a-z]+)$/.test(arg));
  return /(^-?|\/)(ba|da|z|k|t?c|fi)?sh$/.test(program) && isBare && readsTerminal(pid);
}
