import { show } from '../../call/arguments.js';

const DEEPEST = 100;

/** By depth, since another realm has another Object.prototype. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/**
 * Writes a value so that `JSON.parse` gives it back, -0 included, or throws a `TypeError` that names the place.
 *
 * @param subject - What the error's message begins with: the call, and the value's name.
 * @param sorted - Whether to sort keys, so that equal values have one text.
 */
export function jsonText(subject: string, whole: unknown, sorted = false): string {
  const write = (value: unknown, path: string, depth: number): string => {
    if (Object.is(value, -0)) return '-0.0';
    if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) {
      return JSON.stringify(value);
    }
    if (depth > DEEPEST)
      throw new TypeError(`${subject}${path.slice(0, 60)}… holds itself, or lies too deep`);
    if (Array.isArray(value) && Object.keys(value).length <= value.length) {
      return `[${Array.from(value, (each, index) => write(each, `${path}[${index}]`, depth + 1)).join()}]`;
    }
    if (isPlain(value)) {
      const keys = sorted ? Object.keys(value).sort() : Object.keys(value);
      return `{${keys.map((key) => `${JSON.stringify(key)}:${write(value[key], `${path}.${key}`, depth + 1)}`).join()}}`;
    }
    const advice = ArrayBuffer.isView(value)
      ? 'Give each typed array a name of its own in the state'
      : 'A JSON value is null, a boolean, a finite number, a string, or a list or plain object of these';
    throw new TypeError(`${subject}${path} is ${show(value)}, which JSON would not give back. ${advice}`);
  };
  return write(whole, '', 0);
}
