import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { autoTransports } from '@allranks/core';

/** A native addon: the file that was loaded, or why none was. */
export type BinaryReport = { readonly name: string } & (
  | { readonly path: string }
  | { readonly reason: string }
);

/** The addons in this process. Call it when the transports have been tried. Each of those gives its own reason. */
export async function describeBinaries(): Promise<BinaryReport[]> {
  const loaded = Object.keys(createRequire(process.execPath).cache)
    .filter((path) => path.endsWith('.node'))
    .map((path) => ({ name: basename(path, '.node'), path }));
  if (loaded.some(({ name }) => name === 'engine')) return loaded;
  const { missed } = await autoTransports();
  return [{ name: 'engine', reason: missed?.reason ?? 'No transport has loaded it.' }, ...loaded];
}
