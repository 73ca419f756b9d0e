import type { Span } from './span.js';

/** A range, up to the next cell's start, whose elements have all been touched by the same steps. */
interface Cell {
  readonly start: number;
  writer: number | undefined;
  /** The steps that have read it since it was written. */
  readonly readers: number[];
}

/**
 * Remembers which steps touched which memory. The first pass stands for all: later ones shift every span
 * of an array alike and only shorten them, so they have no overlap that the first has not.
 */
export class Hazards {
  readonly #arrays = new Map<number, Cell[]>();

  /** Notes that `step` reads `span`, and adds the steps that it must wait for to `after`. */
  read(span: Span, step: number, after: Set<number>): void {
    const cells = this.#cellsOf(span.array);
    const from = cut(cells, span.offset);
    const to = cut(cells, span.offset + span.count);
    for (let index = from; index < to; index++) {
      const { writer, readers } = cells[index];
      if (writer !== undefined) after.add(writer);
      readers.push(step);
    }
  }

  /** Notes that `step` writes `span`, and adds the steps that it must wait for to `after`. */
  write(span: Span, step: number, after: Set<number>): void {
    const cells = this.#cellsOf(span.array);
    const from = cut(cells, span.offset);
    const to = cut(cells, span.offset + span.count);
    for (let index = from; index < to; index++) {
      const { writer, readers } = cells[index];
      // Whoever has read the cell waits for its writer already.
      if (writer !== undefined && readers.length === 0) after.add(writer);
      for (const reader of readers) if (reader !== step) after.add(reader);
      // Cells stay apart: the next reader of a packed message would only have to cut them again.
      cells[index].writer = step;
      readers.length = 0;
    }
  }

  #cellsOf(array: number): Cell[] {
    let cells = this.#arrays.get(array);
    if (!cells) {
      cells = [{ start: 0, writer: undefined, readers: [] }];
      this.#arrays.set(array, cells);
    }
    return cells;
  }
}

/** Makes a cell start at `position`, and returns its index. */
function cut(cells: Cell[], position: number): number {
  let low = 0;
  let high = cells.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (cells[middle].start <= position) low = middle;
    else high = middle - 1;
  }
  const { start, writer, readers } = cells[low];
  if (start === position) return low;
  cells.splice(low + 1, 0, { start: position, writer, readers: readers.slice() });
  return low + 1;
}
