// The TypeScript sources of all packages, for tests that hold a rule over them.
import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('../../packages/', import.meta.url);

/** Each file's text, and its path from packages/. */
export const readSources = () =>
  readdirSync(folder).flatMap((name) =>
    readdirSync(new URL(`${name}/src`, folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => `${name}/src/${file}`)
      .map((path) => ({ path, text: readFileSync(new URL(path, folder), 'utf8') })),
  );
