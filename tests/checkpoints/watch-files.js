// Lets a test step in before each call that a rank makes on the files of a folder.
import fs from 'node:fs/promises';
import { relative } from 'node:path';

const BY_PATH = ['readdir', 'stat', 'lstat', 'mkdir', 'open', 'rename', 'unlink', 'rmdir'];
const BY_HANDLE = ['read', 'readFile', 'write', 'sync'];

/**
 * Runs `work`, and gives the calls that it made, such as `sync draft/index.json`.
 *
 * @param before - Is awaited with the call's position and text. If it throws, so does the call.
 */
export async function watchFiles(folder, work, before = () => {}) {
  const calls = [];
  const note = (name, path) => {
    const text = `${name} ${relative(folder, path).replace(/^[^/]*\.(draft|dropped)/, '$1') || '.'}`;
    return before(calls.push(text) - 1, text);
  };
  const originals = Object.fromEntries(BY_PATH.map((name) => [name, fs[name]]));
  for (const name of BY_PATH) {
    fs[name] = async (path, ...rest) => {
      if (!String(path).startsWith(folder)) return originals[name](path, ...rest);
      await note(name, path);
      const result = await originals[name](path, ...rest);
      for (const method of name === 'open' ? BY_HANDLE : []) {
        const original = result[method].bind(result);
        result[method] = async (...args) => {
          await note(method, path);
          return original(...args);
        };
      }
      return result;
    };
  }
  try {
    await work();
  } finally {
    Object.assign(fs, originals);
  }
  return calls;
}
