/** More than the front of a record, which holds its random id. */
const GLANCE_BYTES = 4096;

/**
 * The bytes that a reader has taken from a file, from the start of the last record on. No other file has that
 * record's id at that place, so while they are still there, the file has only grown.
 */
export class FileTail {
  readonly #pieces: Buffer[] = [];
  #start = 0;
  #end = 0;

  /** How much of the file has been taken. */
  get end(): number {
    return this.#end;
  }

  /** Keeps the next bytes of the file, which must not change afterwards. */
  push(chunk: Buffer): void {
    this.#pieces.push(chunk);
    this.#end += chunk.length;
  }

  /** Forgets what lies before a record. */
  startAt(position: number): void {
    while (this.#start + this.#pieces[0].length <= position) {
      this.#start += this.#pieces[0].length;
      this.#pieces.shift();
    }
    this.#pieces[0] = this.#pieces[0].subarray(position - this.#start);
    this.#start = position;
  }

  /** Compares the bytes with the file: all of them if `whole`, else only the first. */
  isStillIn(read: (position: number, length: number) => Buffer, whole: boolean): boolean {
    const end = whole ? this.#end : Math.min(this.#end, this.#start + GLANCE_BYTES);
    for (let position = this.#start, index = 0; position < end; index++) {
      const piece = this.#pieces[index].subarray(0, end - position);
      if (!read(position, piece.length).equals(piece)) return false;
      position += piece.length;
    }
    return true;
  }
}
