// Version 1 of the FileStore's format, which docs/formats.md describes. It is text, and every write begins and
// ends with a newline. So whatever a killed writer left unfinished is closed off by the next write, and all
// readers agree on what to skip.
import { MAX_CALL_BYTES } from '../limits.js';
import { FormatError } from '../wire/decoder.js';

const crc32 = (data: string | Uint8Array) => process.getBuiltinModule('node:zlib').crc32(data);

export const VERSION = 1;
const TITLE = `allranks-filestore ${VERSION}`;
export const HEADER = Buffer.from(`\n${TITLE}\n`);

const NEWLINE = 10;
/** Length, checksum and id, each with a space behind it. */
const FRONT = /^([0-9a-f]{8}) ([0-9a-f]{8}) ([0-9a-f]{24}) $/;
const BLANK_FRONT = `${'0'.repeat(8)} ${'0'.repeat(8)} ${'0'.repeat(24)} `;
const CHECKED_FROM = 18;
const MAX_LINE_BYTES = 2 * MAX_CALL_BYTES;

/** The version that a file's first bytes state, or nothing if it is not a store's file. */
export function versionOf(start: Buffer): number | undefined {
  const match = /^\nallranks-filestore ([1-9]\d{0,8})\n/.exec(start.toString('latin1'));
  return match ? Number(match[1]) : undefined;
}

/** `id` is 24 hexadecimal digits. */
export function encodeLine(record: Buffer, id: string): Buffer {
  const hex = (value: number) => value.toString(16).padStart(8, '0');
  const checked = `${id} ${record.toString('base64')}`;
  return Buffer.from(`\n${hex(CHECKED_FROM + checked.length)} ${hex(crc32(checked))} ${checked}\n`, 'latin1');
}

/** Cuts a file, read in arbitrary pieces, into records. */
export class LineReader {
  #unfinished: Buffer[] = [];
  #unfinishedBytes = 0;
  #lineStart = 0;

  /** The reader keeps the chunk, which must not change afterwards. `position` is where a record's line starts. */
  push(chunk: Buffer, visit: (record: Buffer, id: string, position: number) => void): void {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      const line = Buffer.concat([...this.#unfinished, chunk.subarray(start, end)]);
      this.#unfinished = [];
      this.#unfinishedBytes = 0;
      start = end + 1;
      readLine(line, (record, id) => visit(record, id, this.#lineStart));
      this.#lineStart += line.length + 1;
    }
    if (start < chunk.length) this.#unfinished.push(chunk.subarray(start));
    this.#unfinishedBytes += chunk.length - start;
    if (this.#unfinishedBytes > MAX_LINE_BYTES) throw new FormatError('a line is longer than any record');
  }
}

function readLine(line: Buffer, visit: (record: Buffer, id: string) => void): void {
  const front = line.toString('latin1', 0, BLANK_FRONT.length);
  // Processes that find the file empty at the same moment each write a header.
  if (TITLE.startsWith(front)) return;
  const match = FRONT.exec(front + BLANK_FRONT.slice(front.length));
  if (!match) throw new FormatError('a line is not a record');
  const length = Number.parseInt(match[1], 16);
  if (line.length < BLANK_FRONT.length) return;
  const intact = crc32(line.subarray(CHECKED_FROM)) === Number.parseInt(match[2], 16);
  const cutShort = line.length < length && !intact;
  if (cutShort) return;
  if (line.length !== length || !intact)
    throw new FormatError('a record does not match its length and checksum');
  visit(Buffer.from(line.toString('latin1', BLANK_FRONT.length), 'base64'), match[3]);
}
