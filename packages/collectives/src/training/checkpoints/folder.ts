/*
 * The user's folder. Each save fills a draft of its own, numbered above all that it found, and one rename makes that
 * the checkpoint. Nothing is ever overwritten, the highest number counts, and a save removes only lower ones. So a rank
 * that was stopped can neither hide nor harm a later checkpoint, at whatever point it wakes up.
 */
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { codeOf, doing, failed } from './errors.js';
import { flushFolder, fs, makeFolder } from './files.js';

const SAVE = /^allranks-checkpoint-([1-9]\d{0,14})(?:\.[0-9a-f]{16}\.(draft|dropped))?$/;
const OWN_FILE = /^(index\.json|part-\d{5,}\.safetensors)$/;

export const indexPath = (save: string): string => join(save, 'index.json');
export const partPath = (save: string, part: number): string =>
  join(save, `part-${String(part).padStart(5, '0')}.safetensors`);

/** A subfolder that a save has made. */
export interface Save {
  readonly name: string;
  readonly number: number;
  readonly stage: 'draft' | 'dropped' | 'whole';
}

/** With the highest number first. */
export function listSaves(folder: string): Promise<Save[]> {
  return doing(`list '${folder}'`, async () => {
    const names = await fs()
      .readdir(folder)
      .catch((error) => (codeOf(error) === 'ENOENT' ? [] : Promise.reject(error)));
    return names
      .flatMap((name): Save[] => {
        const [, number, stage = 'whole'] = SAVE.exec(name) ?? [];
        return number ? [{ name, number: Number(number), stage: stage as Save['stage'] }] : [];
      })
      .sort((a, b) => b.number - a.number);
  });
}

export const latestOf = (saves: readonly Save[]): Save | undefined =>
  saves.find(({ stage }) => stage === 'whole');

/** Leaves whatever a user has put there, and whatever it cannot remove: the next save tries again. */
export async function remove(folder: string, { name, stage }: Save): Promise<void> {
  const path = join(folder, name.replace(/draft$/, 'dropped'));
  try {
    // Its writer may yet wake up. Only one of the two renames succeeds, so half a draft is never published.
    if (stage === 'draft') await fs().rename(join(folder, name), path);
    if (!(await fs().lstat(path)).isDirectory()) return;
    for (const file of await fs().readdir(path)) if (OWN_FILE.test(file)) await fs().unlink(join(path, file));
    await fs().rmdir(path);
  } catch {}
}

/** Names the next draft. */
export function draftAfter(found: readonly Save[]): Save {
  const number = (found[0]?.number ?? 0) + 1;
  const name = `allranks-checkpoint-${number}.${randomBytes(8).toString('hex')}.draft`;
  if (SAVE.test(name)) return { name, number, stage: 'draft' };
  throw failed(`no number is left after that of '${found[0].name}'`);
}

/** Removes what was cut off among the saves that were found, to have its room, and makes the draft. */
export async function startDraft(folder: string, draft: Save, found: readonly Save[]): Promise<void> {
  for (const save of found) if (save.stage !== 'whole') await remove(folder, save);
  await doing(`write in '${folder}'`, () => makeFolder(join(folder, draft.name)));
}

/** Makes a draft the checkpoint, and only once that is on the disk removes those before it. */
export async function publish(folder: string, { name, number }: Save): Promise<void> {
  await doing(`finish '${join(folder, name)}'`, async () => {
    await flushFolder(join(folder, name));
    await fs().rename(join(folder, name), join(folder, `allranks-checkpoint-${number}`));
    await flushFolder(folder);
  });
  for (const save of await listSaves(folder).catch(() => [])) {
    if (save.number < number) await remove(folder, save);
  }
}
