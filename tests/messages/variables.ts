export function wholeNumber(name, fallback) {
  const text = process.env[name] ?? String(fallback);
  if (!/^\d+$/.test(text)) throw new RangeError(`${name} must be a whole number, but is '${text}'`);
  return Number(text);
}

/** Milliseconds after which something that must end counts as hung. */
export const PATIENCE = wholeNumber('ALLRANKS_TEST_PATIENCE', 60_000);
