// Files that are on the disk once a call has ended.
import type { FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { codeOf, damaged, doing } from './errors.js';

// Most ranks never need these two modules.
export const fs = () => process.getBuiltinModule('node:fs/promises');
export const crc32 = (bytes: Uint8Array): number => process.getBuiltinModule('node:zlib').crc32(bytes);

/** Windows and some network file systems cannot flush a folder, and nobody can flush one that they may not read. */
const CANNOT_FLUSH = ['EPERM', 'EISDIR', 'EINVAL', 'ENOTSUP', 'EACCES'];

async function withFile<T>(path: string, flags: string, use: (file: FileHandle) => Promise<T>): Promise<T> {
  const file = await fs().open(path, flags);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** Makes a new file. Each piece is written before the next is asked for. */
export function writeNew(path: string, pieces: Iterable<Uint8Array>): Promise<void> {
  return doing(`write '${path}'`, () =>
    withFile(path, 'wx', async (file) => {
      for (const piece of pieces) {
        for (let done = 0; done < piece.length; ) done += (await file.write(piece, done)).bytesWritten;
      }
      await file.sync();
    }),
  );
}

/** The length of a file of a checkpoint. */
export function sizeOf(path: string): Promise<number> {
  return doing(`read '${path}'`, async () => {
    const status = await fs()
      .stat(path)
      .catch((error) => {
        throw ['ENOENT', 'ENOTDIR'].includes(codeOf(error)) ? damaged(path, 'is missing') : error;
      });
    // Opening a pipe would wait for good.
    if (!status.isFile()) throw damaged(path, 'is not a regular file');
    return status.size;
  });
}

export function reading<T>(path: string, use: (file: FileHandle) => Promise<T>): Promise<T> {
  return doing(`read '${path}'`, () => withFile(path, 'r', use));
}

/** Puts the names in a folder on the disk. */
export async function flushFolder(path: string): Promise<void> {
  await withFile(path, 'r', (folder) => folder.sync()).catch((error) => {
    if (!CANNOT_FLUSH.includes(codeOf(error))) throw error;
  });
}

/** Makes a folder, and any that it lies in. */
export async function makeFolder(path: string, parentExists = false): Promise<void> {
  try {
    await fs().mkdir(path);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return;
    if (codeOf(error) !== 'ENOENT' || parentExists || dirname(path) === path) throw error;
    await makeFolder(dirname(path));
    return makeFolder(path, true);
  }
  await flushFolder(dirname(path));
}
