import { join } from 'node:path';
import { types } from 'node:util';
import { DistMismatchError, type TypedArray } from '@allranks/core';
import { checkSettings, show, wrongType } from '../../call/arguments.js';
import { isEmpty, piecesOf } from '../../call/arrays.js';
import type { OperationOptions, TypedArrayClass } from '../../call/options.js';
import type { ProcessGroup } from '../../group/process-group.js';
import { attempt, checkGroup, type Outcome, resultOf } from '../outcomes.js';
import { Call, checkFolder } from './call.js';
import { codeOf, DAMAGED, damaged, doing, FAILED, failed } from './errors.js';
import { indexPath, latestOf, listSaves, partPath, type Save } from './folder.js';
import { type Index, readIndex, tensorsOf } from './index-file.js';
import { isPlain } from './json-text.js';
import { BLOCK_BYTES, checkSize, type Range, readPart } from './part-file.js';
import { layOut, type Tensor, TYPES, typeNameOf } from './safetensors.js';

/** The options of {@link loadCheckpoint}. */
export interface LoadCheckpointOptions<State extends object> extends OperationOptions {
  /**
   * An object to load into, and to resolve to. Its arrays are filled in place, so a model keeps its references and there is
   * no second copy. One of another class or length is refused, unless it is empty or a shard: those are replaced. Names that
   * the checkpoint lacks stay as they are. If the call fails, its arrays may be partly overwritten.
   */
  into?: State;
}

type Values = Record<string, unknown>;

const WHERE = 'loadCheckpoint';
/** How often it follows another job's saves, each of which removes the checkpoint that was being read. */
const MOST_TRIES = 5;

/** Where this rank puts a tensor. */
interface Target {
  readonly array: TypedArray;
  /** For rows: where in bytes each part's begin, counted from this rank's first row. */
  readonly starts?: readonly number[];
}

function arrayFor({ name, type }: Tensor, length: number, present: unknown): TypedArray {
  const old = types.isTypedArray(present) ? present : undefined;
  if (old && typeNameOf(old) === type && old.length === length && !isEmpty(old)) return old;
  if (type === 'Buffer') return Buffer.alloc(length);
  const Class: TypedArrayClass | undefined = Reflect.get(globalThis, type);
  if (!Class) throw failed(`${show(name)} is a ${type}, which this version of Node.js lacks`);
  return new Class(length);
}

/** Whoever holds the array would go on without what was loaded. */
function checkFits({ name, type, length }: Tensor & { length: number }, present: unknown): void {
  if (!types.isTypedArray(present) || isEmpty(present)) return;
  if (typeNameOf(present) === type && present.length === length) return;
  throw new DistMismatchError(
    `the checkpoint has ${show(name)} as ${type}(${length}), but the state as ${typeNameOf(present)}(${present.length}). ` +
      'Give an empty array for one whose length varies',
  );
}

/** Ranks get their rows in order, and the first ones get one more. */
function targetOf(tensor: Tensor, { rank, size }: ProcessGroup, into: Values): Target {
  const present = Object.hasOwn(into, tensor.name) ? into[tensor.name] : undefined;
  if (!('rows' in tensor)) {
    checkFits(tensor, present);
    return { array: arrayFor(tensor, tensor.length, present) };
  }
  const total = tensor.rows.reduce((sum, rows) => sum + rows);
  const firstOf = (of: number) => of * Math.floor(total / size) + Math.min(of, total % size);
  const array = arrayFor(
    tensor,
    (firstOf(rank + 1) - firstOf(rank)) * tensor.rowLength,
    Object(present).shard,
  );
  let row = -firstOf(rank);
  const starts = tensor.rows.map((rows) => {
    row += rows;
    return (row - rows) * tensor.rowLength * TYPES[tensor.type][1];
  });
  return { array, starts };
}

/** Each part has one rank that reads its header and its replicated arrays. Rows are read by the rank that gets them. */
async function readShare(path: string, { parts }: Index, targets: Map<Tensor, Target>, group: ProcessGroup) {
  const block = Buffer.allocUnsafeSlow(BLOCK_BYTES);
  const tensors = [...targets.keys()];
  for (const [number, part] of parts.entries()) {
    const isOwn = number % group.size === group.rank;
    const { header, places } = layOut(tensors, number);
    const found = Buffer.alloc(isOwn ? header.length : 0);
    const ranges: Range[] = [{ start: 0, byteLength: found.length, array: found, offset: 0 }];
    for (const { tensor, start, byteLength } of places) {
      const { array, starts } = targets.get(tensor)!;
      if (!starts && !isOwn) continue;
      const at = starts?.[number] ?? 0;
      const [offset, end] = [Math.max(at, 0), Math.min(at + byteLength, array.byteLength)];
      ranges.push({ start: start + offset - at, byteLength: end - offset, array, offset });
    }
    const wanted = ranges.filter(({ byteLength }) => byteLength > 0);
    if (wanted.length > 0) await readPart(partPath(path, number), part, wanted, block);
    if (isOwn && !found.equals(header))
      throw damaged(partPath(path, number), 'has another header than the index says');
  }
}

/** Gives the entries of one checkpoint. */
async function read(call: Call, path: string, into: Values): Promise<[string, unknown][]> {
  const { group, limits } = call;
  let text = '';
  await call.onFirst(async () => {
    text = await readIndex(indexPath(path));
    const { parts }: Index = JSON.parse(text);
    for (const [number, part] of parts.entries()) await checkSize(partPath(path, number), part);
  });
  const index: Index = JSON.parse(await group.broadcastObject(text, limits));
  const targets = new Map<Tensor, Target>();
  await call.onAll(() =>
    doing(`load '${path}'`, () => {
      for (const tensor of tensorsOf(index.entries)) targets.set(tensor, targetOf(tensor, group, into));
      return readShare(path, index, targets, group);
    }),
  );
  for (const [tensor, { array }] of targets) {
    if ('rows' in tensor) continue;
    for (const piece of piecesOf(array))
      await group.broadcast(piece, { ...limits, root: tensor.part % group.size });
  }
  return index.entries.map((entry) => {
    if (!('type' in entry)) return [entry.name, entry.value];
    const { array } = targets.get(entry)!;
    return [entry.name, 'rows' in entry ? { shard: array, rowLength: entry.rowLength } : array];
  });
}

async function load(call: Call, given: Outcome<{ folder: string; into: Values }>): Promise<Values | null> {
  /** The latest that any rank sees. If the others do not have it, that is an error, and no reason to take an older. */
  const look = async () => {
    const seen = await call.onAll(async (): Promise<Save[]> => {
      const latest = latestOf(await listSaves(resultOf(given).folder));
      return latest ? [latest] : [];
    });
    return seen.flat().sort((a, b) => b.number - a.number)[0];
  };
  let latest = await look();
  const { folder, into } = resultOf(given);
  for (let tries = 1; latest; tries++) {
    try {
      for (const [name, value] of await read(call, join(folder, latest.name), into)) {
        // Assigning would take the name __proto__ for the prototype.
        Object.defineProperty(into, name, { value, writable: true, enumerable: true, configurable: true });
      }
      return into;
    } catch (error) {
      if (tries === MOST_TRIES || ![DAMAGED, FAILED].includes(codeOf(error))) throw error;
      const next = await look();
      if (!(next?.number > latest.number)) throw error;
      latest = next;
    }
  }
  return null;
}

/**
 * Reads what {@link saveCheckpoint} wrote, on any number of ranks, and resolves to `null` if the folder has no
 * checkpoint yet. It is a collective: wait for it before the next one. Each shard holds this rank's rows: they are dealt
 * out in order, and where they do not divide, the first ranks get one more. Every byte is verified.
 *
 * @throws `DistError` on every rank, which names the file: `ERR_DIST_CHECKPOINT_DAMAGED`, `ERR_DIST_CHECKPOINT_VERSION`
 * for one of a later release, or `ERR_DIST_CHECKPOINT` if it cannot be read. The group stays usable.
 * @example
 * ```ts
 * const state = { step: 0, weights: new Float32Array(640) };
 * if (await loadCheckpoint(world, 'checkpoints', { into: state })) console.log(`going on at step ${state.step}`);
 * ```
 */
export async function loadCheckpoint<State extends object = Record<string, unknown>>(
  group: ProcessGroup,
  folder: string | URL,
  options: LoadCheckpointOptions<State> = {},
): Promise<State | null> {
  checkGroup(WHERE, group);
  checkSettings(WHERE, options, ['into', 'timeout', 'signal']);
  const { into = {}, ...limits } = options;
  const given = attempt(() => {
    if (!isPlain(into) || !Object.isExtensible(into))
      throw wrongType(WHERE, 'into', 'a plain object that can be changed', into);
    return { folder: checkFolder(WHERE, 'folder', folder), into };
  });
  const call = new Call(group, WHERE, limits);
  return call.inTurn(() => load(call, given)) as Promise<State | null>;
}
