import { join } from 'node:path';
import { checkSettings } from '../../call/arguments.js';
import type { OperationOptions } from '../../call/options.js';
import type { ProcessGroup } from '../../group/process-group.js';
import { sequence } from '../../work/sequence.js';
import { attempt, checkGroup, type Outcome, resultOf } from '../outcomes.js';
import { compare } from '../replicas.js';
import { Call, checkFolder } from './call.js';
import { codeOf, DAMAGED, failed } from './errors.js';
import {
  draftAfter,
  indexPath,
  latestOf,
  listSaves,
  partPath,
  publish,
  remove,
  type Save,
  startDraft,
} from './folder.js';
import { type Entry, readIndex, tensorsOf, writeIndex } from './index-file.js';
import { checkSize, type Part, writePart } from './part-file.js';
import { layOut, typeNameOf } from './safetensors.js';
import { type Item, itemsOf, replicaOfItem } from './state.js';

const WHERE = 'saveCheckpoint';
const SHARE = 'All ranks must save to one folder, on a file system that their hosts share';

/** What a rank says of its state: rank 0 the order of the names, and each how many rows it has of each shard. */
interface Outline {
  readonly names?: readonly string[];
  readonly rows: readonly number[];
}

const shardsOf = (items: readonly Item[]) =>
  items
    .flatMap((item) =>
      'array' in item && item.rowLength ? [{ name: item.name, rows: item.length / item.rowLength }] : [],
    )
    .sort((a, b) => (a.name < b.name ? -1 : 1));

/** The same on all ranks. Each replicated array, from the largest down, goes to the rank with the least to write. */
function entriesOf(items: readonly Item[], outlines: readonly Outline[]): Entry[] {
  const byName = new Map(items.map((item) => [item.name, item]));
  const ordered = outlines[0].names!.map((name) => byName.get(name)!);
  const rows = new Map(
    shardsOf(items).map(({ name }, at) => [name, outlines.map((outline) => outline.rows[at])]),
  );
  const loads = outlines.map(() => 0);
  const replicated: { name: string; bytes: number }[] = [];
  for (const item of ordered) {
    if ('value' in item) continue;
    const { name, array, length, rowLength } = item;
    if (!rowLength) replicated.push({ name, bytes: length * array.BYTES_PER_ELEMENT });
    else
      for (const [rank, count] of rows.get(name)!.entries())
        loads[rank] += count * rowLength * array.BYTES_PER_ELEMENT;
  }
  const writers = new Map<string, number>();
  for (const { name, bytes } of replicated.sort((a, b) => b.bytes - a.bytes)) {
    const writer = loads.indexOf(Math.min(...loads));
    writers.set(name, writer);
    loads[writer] += bytes;
  }
  return ordered.map((item) => {
    if ('value' in item) return item;
    const { name, array, length, rowLength } = item;
    const type = typeNameOf(array);
    return rowLength
      ? { name, type, rowLength, rows: rows.get(name)! }
      : { name, type, length, part: writers.get(name)! };
  });
}

/** A damaged checkpoint may be replaced, but not one that a later release could read. */
async function inspect(folder: string): Promise<Save[]> {
  const saves = await listSaves(folder);
  const latest = latestOf(saves);
  if (!latest) return saves;
  await readIndex(indexPath(join(folder, latest.name))).catch((error) => {
    if (codeOf(error) !== DAMAGED) throw error;
  });
  return saves;
}

/** A rank with nothing to write makes its file too, which shows that it has the same folder. */
async function writeOwnPart(draft: string, rank: number, entries: Entry[], items: Item[]): Promise<Part> {
  const arrays = new Map(items.flatMap((item) => ('array' in item ? [[item.name, item.array]] : [])));
  const { header, places } = layOut(tensorsOf(entries), rank);
  return writePart(partPath(draft, rank), [
    { array: header, byteLength: header.length },
    ...places.map(({ tensor, byteLength }) => ({ array: arrays.get(tensor.name)!, byteLength })),
  ]).catch((error) => {
    if (codeOf(error.cause) !== 'ENOENT') throw error;
    throw failed(
      `the folder '${draft}', which the first rank has made, is not there. ${SHARE}, and no other job to it`,
    );
  });
}

async function save(call: Call, given: Outcome<{ folder: string; items: Item[] }>): Promise<void> {
  const { group, limits } = call;
  const isFirst = group.rank === 0;
  let found: Save[] = [];
  const outlines = await call.onAll(async (): Promise<Outline> => {
    const { folder, items } = resultOf(given);
    if (isFirst) found = await inspect(folder);
    return {
      names: isFirst ? items.map(({ name }) => name) : undefined,
      rows: shardsOf(items).map(({ rows }) => rows),
    };
  });
  const { folder, items } = resultOf(given);
  // This also shows that the others were still with this rank after it had looked. So no draft that it found is that of
  // a group which has gone on without it.
  await sequence(
    group,
    WHERE,
    compare(group, WHERE, () => items.map(replicaOfItem), limits),
  );
  const entries = entriesOf(items, outlines);
  let own: Save | undefined;
  try {
    const draft = await call.onFirst(async () => {
      own = draftAfter(found);
      await startDraft(folder, own, found);
      return own;
    });
    const path = join(folder, draft.name);
    const parts = await call.onAll(() => writeOwnPart(path, group.rank, entries, items));
    await call.onFirst(async () => {
      for (const [rank, part] of parts.entries()) {
        await checkSize(partPath(path, rank), part).catch((error) => {
          if (codeOf(error) !== DAMAGED) throw error;
          throw failed(
            `the file '${partPath(path, rank)}' is not as rank ${group.ranks[rank]} wrote it. ${SHARE}`,
          );
        });
      }
      await writeIndex(indexPath(path), { entries, parts });
      await publish(folder, draft);
    });
  } catch (error) {
    if (own) await remove(folder, own);
    throw error;
  }
}

/**
 * Writes a state to a folder that all ranks share, as safetensors files with an index. It is a collective: wait for it
 * before the next one, and before changing an array. The ranks share the writing, and copy no array.
 *
 * Once it has resolved, the checkpoint is on the disk and has replaced the one before. If it is cut off at any point,
 * one of the two is whole. A problem on one rank rejects it on all, and the group stays usable.
 *
 * @param folder - It is made if need be. Other files in it are left alone.
 * @param state - By name: typed arrays and JSON values, which must be the same on all ranks, and `{ shard, rowLength }`
 * for this rank's rows of a larger array.
 * @throws `DistMismatchError` if ranks differ in what must be the same, and a `DistError` with the code
 * `ERR_DIST_CHECKPOINT` if the folder cannot be written or is not shared.
 * @throws `TypeError` or `RangeError` on a rank whose state or folder is wrong. The others get a `DistMismatchError`
 * that quotes it.
 * @example
 * ```ts
 * await saveCheckpoint(world, 'checkpoints', {
 *   step: 100,
 *   weights: new Float32Array(640),
 *   embeddings: { shard: new Float32Array(1000 * 64), rowLength: 64 },
 * });
 * ```
 */
export async function saveCheckpoint(
  group: ProcessGroup,
  folder: string | URL,
  state: object,
  options: OperationOptions = {},
): Promise<void> {
  checkGroup(WHERE, group);
  checkSettings(WHERE, options, ['timeout', 'signal']);
  const given = attempt(() => ({
    folder: checkFolder(WHERE, 'folder', folder),
    items: itemsOf(WHERE, state),
  }));
  const call = new Call(group, WHERE, options);
  return call.inTurn(() => save(call, given));
}
