// Environment variables come from shells, from .env files that Windows saved and from YAML. Every package reads
// them here, so that all forgive the same things.

const ON = /^(1|true|yes|on)$/i;
const OFF = /^(0|false|no|off|none)$/i;

/** An environment variable without the spaces and line ends around its value. An empty one counts as not set. */
export function readVariable(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}

/**
 * As {@link readVariable}, for a variable that turns something on or off, in any letter case: `true` for `1`,
 * `true`, `yes` and `on`, and `false` for `0`, `false`, `no`, `off` and `none`. Any other value is given as text.
 */
export function readSwitch(name: string): boolean | string | undefined {
  const text = readVariable(name);
  if (text === undefined) return undefined;
  return ON.test(text) || (!OFF.test(text) && text);
}

/**
 * The job's secret: the one that is given, else `ALLRANKS_SECRET`. Empty means none. Both lose the spaces and line
 * ends around them, so that they still match each other. One that is all spaces stays a secret.
 */
export function readSecret(given?: string): string {
  const secret = given ?? process.env.ALLRANKS_SECRET ?? '';
  if (typeof secret !== 'string')
    throw new TypeError(`secret must be a string, not of type ${typeof secret}`);
  return secret.trim() || secret.replace(/[\r\n]/g, '');
}
