import { builtinModules } from 'node:module';

const OF_COMMON_JS = ['require', 'module', 'exports', '__filename', '__dirname'];
/** These have the name of a built-in module, and are global in every process. */
const ALWAYS_GLOBAL = ['console', 'crypto', 'process'];

/**
 * Makes a process that was started with `--eval` look like one that runs a file. Libraries tell their kind of module
 * by these globals, programs read `argv[1]`, and threads and child processes inherit `execArgv`.
 */
export function forgetEval(): void {
  const modules = builtinModules.filter((name) => !ALWAYS_GLOBAL.includes(name));
  for (const name of [...OF_COMMON_JS, ...modules]) Reflect.deleteProperty(globalThis, name);
  process.execArgv.splice(process.execArgv.indexOf('--eval'), 2);
  process.argv[1] = process.execPath;
}
