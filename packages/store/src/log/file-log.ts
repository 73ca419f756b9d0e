import { randomBytes } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { DistStoreError } from '@allranks/core';
import { systemError } from '../system-error.js';
import { FormatError } from '../wire/decoder.js';
import { encodeLine, HEADER, LineReader, VERSION, versionOf } from './file-format.js';
import type { Log } from './replica.js';

const READ_BYTES = 2 ** 20;

/** A log in a file. The kernel orders the writers: each record is one `write` in append mode. */
export class FileLog implements Log {
  readonly #path: string;
  #descriptor: number;
  readonly #lines = new LineReader();
  #offset = 0;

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
    const { size } = this.#attempt('read', () => fstatSync(this.#descriptor));
    while (this.#offset !== size) {
      const chunk = this.#read(this.#offset, Math.max(0, Math.min(size - this.#offset, READ_BYTES)));
      if (chunk.length === 0) throw new FormatError('it has become shorter');
      this.#offset += chunk.length;
      this.#lines.push(chunk, visit);
    }
  }

  damaged(problem: string): Error {
    return new DistStoreError(
      `The store file ${this.#path} is damaged: ${problem}. Delete it while no job uses it. If hosts share it ` +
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
