import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { cleanEnv } from '../harness/ranks.js';
import { allranks } from '../launch/job.js';

const EXAMPLES = fileURLToPath(new URL('../../examples', import.meta.url));

/** Rejects, with the job's output, unless it succeeds. */
export function runExample(size, ...script) {
  const [node, command] = allranks;
  const args = [command, 'run', '-n', `${size}`, ...script];
  return promisify(execFile)(node, args, { cwd: EXAMPLES, env: cleanEnv() });
}
