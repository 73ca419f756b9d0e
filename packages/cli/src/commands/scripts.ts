// What runs a script of `allranks run`.
import { createRequire } from 'node:module';
import { networkInterfaces } from 'node:os';
import { resolve } from 'node:path';
import { readVariable } from '@allranks/core';
import type { Command } from 'commander';
import type { Meeting } from '../launch/job-store.js';
import { loaderOptions } from '../launch/loader.js';

export interface ScriptFlags {
  node: boolean;
  python?: string;
}

/** Python's installer for Windows makes no python3. */
const PYTHON = process.platform === 'win32' ? 'python' : 'python3';

export const isPython = (script: string, { node }: ScriptFlags): boolean => node && /\.py$/i.test(script);

function locate(script: string, command: Command): string {
  try {
    return createRequire(import.meta.url).resolve(resolve(script));
  } catch {
    return command.error(`error: there is no script ${resolve(script)}. To run a program, add --no-node.`);
  }
}

/** The words that come before the script's arguments. */
export function commandFor(script: string, flags: ScriptFlags, command: Command): string[] {
  if (!flags.node) return [script];
  const path = locate(script, command);
  if (!isPython(script, flags)) return [process.execPath, ...loaderOptions(path), script];
  // As torchrun does. Python would hold back what it prints into a pipe.
  return [flags.python ?? readVariable('PYTHON_EXEC') ?? PYTHON, '-u', script];
}

/** Left to itself, torch listens on the address of the host's name, also in a job that never leaves loopback. */
export function pythonVariables({ host }: Meeting): NodeJS.ProcessEnv {
  if (host !== '127.0.0.1' || readVariable('GLOO_SOCKET_IFNAME')) return {};
  const interfaces = Object.entries(networkInterfaces());
  return {
    GLOO_SOCKET_IFNAME: interfaces.find(([, entries]) =>
      entries?.some(({ address }) => address === host),
    )?.[0],
  };
}
