// A checkpoint's index. docs/formats.md describes the format.
import { attempt } from '../outcomes.js';
import { damaged, newer } from './errors.js';
import { crc32, reading, sizeOf, writeNew } from './files.js';
import { isPlain, jsonText } from './json-text.js';
import { BLOCK_BYTES, type Part } from './part-file.js';
import { layOut, type Tensor, TYPES } from './safetensors.js';

const FORMAT = 'allranks-checkpoint';
const VERSION = 1;
/** More would not fit in a string. */
const MOST_BYTES = 2 ** 29 - 24;

export type Entry = Tensor | { readonly name: string; readonly value: unknown };

export interface Index {
  /** In the order of the state's names. */
  readonly entries: readonly Entry[];
  /** One for each rank that saved. */
  readonly parts: readonly Part[];
}

export const tensorsOf = (entries: readonly Entry[]): Tensor[] => entries.filter((entry) => 'type' in entry);

/** The file's last line, which vouches for all before it. */
const sealOf = (body: Uint8Array) => Buffer.from(`"crc32":${crc32(body)}}\n`);

export function writeIndex(path: string, { entries, parts }: Index): Promise<void> {
  const textOf = (entry: Entry) =>
    'type' in entry
      ? JSON.stringify(entry)
      : `{"name":${JSON.stringify(entry.name)},"value":${jsonText(entry.name, entry.value)}}`;
  function* pieces() {
    const body = Buffer.from(
      `{"format":"${FORMAT}","version":${VERSION},\n"entries":[\n${entries.map(textOf).join(',\n')}\n],\n` +
        `"parts":[\n${parts.map((part) => JSON.stringify(part)).join(',\n')}\n],\n`,
    );
    const seal = sealOf(body);
    if (body.length + seal.length > MOST_BYTES) throw new RangeError('the JSON values are too large');
    yield* [body, seal];
  }
  return writeNew(path, pieces());
}

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;
const isCounts = (list: unknown, length: number) =>
  Array.isArray(list) && list.length === length && list.every(isCount);

function isEntry(entry: unknown, parts: number): boolean {
  if (!isPlain(entry) || typeof entry.name !== 'string') return false;
  if (!('type' in entry)) return 'value' in entry;
  if (typeof entry.type !== 'string' || !Object.hasOwn(TYPES, entry.type)) return false;
  if ('rows' in entry) return isCount(entry.rowLength) && entry.rowLength > 0 && isCounts(entry.rows, parts);
  return isCount(entry.length) && isCount(entry.part) && entry.part < parts;
}

function isSound({ entries, parts }: Index): boolean {
  if (!Array.isArray(entries) || !Array.isArray(parts) || parts.length === 0) return false;
  if (!entries.every((entry) => isEntry(entry, parts.length))) return false;
  if (new Set(entries.map(({ name }) => name)).size < entries.length) return false;
  const tensors = tensorsOf(entries);
  return parts.every(
    (part, number) =>
      part?.bytes === layOut(tensors, number).byteLength &&
      isCounts(part.crc32, Math.ceil(part.bytes / BLOCK_BYTES)),
  );
}

/** Gives the text of a sound index. The version is looked at first, since a later one may have another seal. */
export async function readIndex(path: string): Promise<string> {
  if ((await sizeOf(path)) > MOST_BYTES) throw damaged(path, 'is too large for an index');
  const bytes = await reading(path, (file) => file.readFile());
  const text = bytes.toString();
  const parsed = attempt(() => JSON.parse(text));
  const index = 'value' in parsed ? parsed.value : undefined;
  if (index?.format !== FORMAT || !isCount(index.version) || index.version === 0) {
    throw damaged(path, 'is not the index of a checkpoint');
  }
  if (index.version > VERSION) throw newer(path, index.version, VERSION);
  const body = bytes.subarray(0, bytes.lastIndexOf('\n', -2) + 1);
  if (!sealOf(body).equals(bytes.subarray(body.length))) throw damaged(path, 'does not match its checksum');
  if (!isSound(index)) throw damaged(path, 'contradicts itself');
  return text;
}
