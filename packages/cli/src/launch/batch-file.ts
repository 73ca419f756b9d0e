// Windows runs a .cmd or .bat file, which npm and npx are, only through cmd.exe.
import { statSync } from 'node:fs';
import { basename, delimiter, extname, resolve } from 'node:path';
import { readVariable } from '@allranks/core';

const EXTENSIONS = ['.com', '.exe', '.bat', '.cmd'];

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Looks where cmd.exe would. */
function locate(program: string): string | undefined {
  const onPath = basename(program) === program ? (readVariable('PATH') ?? '').split(delimiter) : [];
  const endings = EXTENSIONS.includes(extname(program).toLowerCase()) ? [''] : EXTENSIONS;
  return ['', ...onPath]
    .flatMap((folder) => endings.map((ending) => resolve(folder.replaceAll('"', ''), program + ending)))
    .find(isFile);
}

/**
 * cmd.exe reads the word, and again where the file passes it on as `%*`. Within quotes it acts only on `%`. A
 * doubled quote keeps it within them, and is one quote to the program at the end.
 */
function quote(word: string): string {
  if (/[\r\n]/.test(word))
    throw new Error('a .cmd or .bat file cannot be given an argument with a line break');
  if (/^[\w+\-./:@\\]+$/.test(word)) return word;
  const escaped = word.replace(/(\\*)("|$)/g, '$1$1$2$2');
  // An empty part of a variable that always exists keeps two of the word's % from enclosing a name.
  return `"${escaped.replaceAll('%', '%%cd:~,%')}"`;
}

/** If the command names a batch file, the words that run it. They must be passed on with no more quoting. */
export function batchInvocation([program, ...args]: readonly string[]): string[] | undefined {
  const path = locate(program);
  if (!path || !/\.(bat|cmd)$/i.test(path)) return undefined;
  const line = [path, ...args].map(quote).join(' ');
  return [readVariable('ComSpec') ?? 'cmd.exe', '/d', '/e:on', '/v:off', '/s', '/c', `"${line}"`];
}
