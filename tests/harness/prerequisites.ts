import { spawnSync } from 'node:child_process';

/** The Python that has torch: ALLRANKS_TEST_PYTHON, or python3. */
export const python = process.env.ALLRANKS_TEST_PYTHON ?? 'python3';

/** Whether a command runs and succeeds. */
export function succeeds(command, ...args) {
  return spawnSync(command, args, { stdio: 'ignore' }).status === 0;
}

/**
 * For `describe.skipIf(lacks(...))`. In CI a missing prerequisite fails the file; elsewhere the suite is
 * skipped and the reason printed.
 */
export function lacks(what, present) {
  if (present) return false;
  if (process.env.CI) throw new Error(`CI needs ${what}`);
  console.warn(`Skipped: this suite needs ${what}.`);
  return true;
}

export const lacksCommand = (command) => lacks(command, succeeds('sh', '-c', `command -v ${command}`));

export const lacksTorch = () =>
  lacks(
    'torch (set ALLRANKS_TEST_PYTHON to a Python that has it)',
    succeeds(python, '-c', 'import importlib.util, sys; sys.exit(not importlib.util.find_spec("torch"))'),
  );
