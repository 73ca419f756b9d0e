import { randomBytes } from 'node:crypto';
import { type BigIntStats, closeSync, fstatSync, openSync, readSync, statSync, writeSync } from 'node:fs';
import { DistStoreError } from '@allranks/core';
import { systemError } from '../system-error.js';
import { FormatError } from '../wire/decoder.js';
import { encodeLine, HEADER, LineReader, VERSION, versionOf } from './file-format.js';
import { FileTail } from './file-tail.js';
import type { Log } from './replica.js';

const READ_BYTES = 2 ** 20;

/** A log in a file. The kernel orders the writers: each record is one `write` in append mode. */
export class FileLog implements Log {
  readonly #path: string;
  #descriptor: number;
  readonly #lines = new LineReader();
  readonly #tail = new FileTail();
  #changedAt = 0n;
  #watchesPath = true;

  constructor(path: string) {
    this.#path = path;
    this.#descriptor = this.#attempt('open', () => openSync(path, 'a+', 0o600));
    try {
      this.#claim();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  append(record: Buffer): string {
    const id = randomBytes(12).toString('hex');
    this.#write(encodeLine(record, id));
    return id;
  }

  replay(visit: (record: Buffer, id: string) => void): void {
    const stats = this.#attempt('read', () => fstatSync(this.#descriptor, { bigint: true }));
    if (this.#watchesPath && this.#isReplaced(stats))
      throw new FormatError('another file has taken its place');
    const size = Number(stats.size);
    const tail = this.#tail;
    let changed = size !== tail.end || stats.ctimeNs !== this.#changedAt;
    do {
      const chunk = this.#read(tail.end, Math.max(0, Math.min(size - tail.end, READ_BYTES)));
      if (chunk.length === 0 && size !== tail.end) throw new FormatError('it has become shorter');
      // After the read, so that the chunk is known to be from the same contents. Even if nothing seems to have
      // changed, since a file's times are coarse.
      if (!tail.isStillIn((position, length) => this.#read(position, length), changed)) {
        throw new FormatError('it was truncated or overwritten');
      }
      changed = false;
      if (chunk.length === 0) break;
      tail.push(chunk);
      this.#lines.push(chunk, (record, id, position) => {
        tail.startAt(position);
        visit(record, id);
      });
    } while (tail.end < size);
    this.#changedAt = stats.ctimeNs;
  }

  /** From now on, it does not matter what the path names. */
  detach(): void {
    this.#watchesPath = false;
  }

  damaged(problem: string): Error {
    return new DistStoreError(
      `The store file ${this.#path} is damaged: ${problem}. Delete or empty it only while no job uses it. If hosts share it ` +
        'over NFS, which cannot append atomically, use a TCPStore instead',
      { code: 'ERR_DIST_STORE_DAMAGED' },
    );
  }

  close(): void {
    this.#attempt('close', () => closeSync(this.#descriptor));
    // The number may soon belong to another file.
    this.#descriptor = -1;
  }

  /** Makes sure that the file is ours before anything is written to it. */
  #claim(): void {
    const refuse = (problem: string) =>
      new DistStoreError(`Cannot use ${this.#path} as a store: ${problem}`, {
        code: 'ERR_DIST_STORE_FORMAT',
      });
    const stats = this.#attempt('read', () => fstatSync(this.#descriptor));
    if (!stats.isFile()) throw refuse('it is not a regular file');
    if (stats.size === 0) this.#write(HEADER);
    const version = versionOf(this.#read(0, 64));
    if (version === undefined) throw refuse('it holds something else. Give the path of a new or empty file');
    if (version !== VERSION) {
      throw refuse(
        `it has format version ${version}, and this @allranks/store reads version ${VERSION}. Upgrade it`,
      );
    }
  }

  /** A file that was only deleted is not replaced: all who have it open still agree. */
  #isReplaced(own: BigIntStats): boolean {
    try {
      const named = statSync(this.#path, { bigint: true, throwIfNoEntry: false }) ?? own;
      return named.ino !== own.ino || named.dev !== own.dev;
    } catch {
      // The process may have lost its right to the folder, and still has the file.
      return false;
    }
  }

  #read(position: number, length: number): Buffer {
    const chunk = Buffer.allocUnsafe(length);
    const read = this.#attempt('read', () => readSync(this.#descriptor, chunk, 0, length, position));
    return chunk.subarray(0, read);
  }

  #write(bytes: Buffer): void {
    this.#attempt('write to', () => {
      // Sending the rest later would not do: another writer may have come in between.
      if (writeSync(this.#descriptor, bytes) < bytes.length) throw new Error('the disk or a quota is full');
    });
  }

  #attempt<T>(verb: string, call: () => T): T {
    try {
      return call();
    } catch (error) {
      throw systemError(`Cannot ${verb} the store file ${this.#path}`, error);
    }
  }
}
