import { inspect } from 'node:util';

// `where` is the name of the call. It is joined to the rest only once there is an error to word.

export function show(value: unknown): string {
  return inspect(value, { depth: 0, maxArrayLength: 8, maxStringLength: 60, breakLength: Infinity });
}

export function wrongType(where: string, name: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${where}: ${name} must be ${expected}, but got ${show(value)}`);
}

export function checkInteger(
  where: string,
  name: string,
  value: unknown,
  least: number,
  most: number,
): number {
  if (typeof value !== 'number') throw wrongType(where, name, 'a number', value);
  if (Number.isInteger(value) && value >= least && value <= most) return value + 0; // -0 becomes 0
  throw new RangeError(`${where}: ${name} must be an integer from ${least} to ${most}, but got ${value}`);
}

export function checkDuration(where: string, name: string, value: unknown): void {
  if (value === undefined) return;
  if (typeof value !== 'number') throw wrongType(where, name, 'a number of milliseconds', value);
  if (!(value >= 0))
    throw new RangeError(`${where}: ${name} must be 0 or more milliseconds, but got ${value}`);
}

export function checkFlag(where: string, name: string, value: unknown): void {
  if (value !== undefined && typeof value !== 'boolean') throw wrongType(where, name, 'true or false', value);
}

export function checkSignal(where: string, signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw wrongType(where, 'signal', 'an AbortSignal', signal);
  }
}

export function checkName(where: string, name: unknown): string {
  if (typeof name === 'string' && name !== '' && name.length <= 256) return name;
  throw wrongType(where, 'name', 'a string of 1 to 256 characters', name);
}

/** A list of ranks below `size`, with at least one and none twice. Gives a copy. */
export function checkRanks(where: string, name: string, ranks: unknown, size: number): number[] {
  if (!Array.isArray(ranks)) throw wrongType(where, name, 'a list of ranks', ranks);
  const list = Array.from(ranks, (rank) => checkInteger(where, `each of ${name}`, rank, 0, size - 1));
  if (list.length > 0 && new Set(list).size === list.length) return list;
  throw new RangeError(`${where}: ${name} must hold at least one rank and none twice, but got ${show(list)}`);
}

/** Gives names in lower case, or `['auto']`. */
export function parseBackend(where: string, backend: unknown): string[] {
  const list: unknown[] =
    typeof backend === 'string' ? backend.split(',') : Array.isArray(backend) ? backend : [];
  const names = [
    ...new Set(Array.from(list, (name) => (typeof name === 'string' ? name.trim().toLowerCase() : ''))),
  ];
  const valid = names.every(
    (name) => /^[a-z0-9][a-z0-9_-]*$/.test(name) && (name !== 'auto' || names.length === 1),
  );
  if (valid && names.length > 0) return names;
  throw wrongType(where, 'backend', "'auto', a name or a list of names", backend);
}

export function checkObject(where: string, options: unknown): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw wrongType(where, 'options', 'an object', options);
  }
}

/** Checks the options of a call that sets something up. `timeout` and `signal` are checked here too. */
export function checkSettings(
  where: string,
  options: { timeout?: number; signal?: AbortSignal },
  known: readonly string[],
): void {
  checkObject(where, options);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new TypeError(`${where}: there is no option ${show(unknown)}. The options are ${known.join(', ')}`);
  }
  checkDuration(where, 'timeout', options.timeout);
  checkSignal(where, options.signal);
}
