// A worker that never ends its line must not fill the launcher's memory.
const LONGEST_LINE = 4 << 20;

/**
 * Cuts a stream into whole lines, each with its ending. A carriage return also ends one, so that progress
 * bars keep moving. Lines are latin1 strings, which carry any bytes unchanged.
 */
export async function* wholeLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<string[]> {
  let open = '';
  let heldReturn = '';
  for await (const chunk of chunks) {
    let text = heldReturn + chunk.toString('latin1');
    // A last carriage return may be half of a CRLF.
    heldReturn = text.endsWith('\r') ? '\r' : '';
    if (heldReturn) text = text.slice(0, -1);

    const lines: string[] = [];
    let start = 0;
    for (const ending of text.matchAll(/\r\n|[\r\n]/g)) {
      const end = ending.index + ending[0].length;
      lines.push(open + text.slice(start, end));
      open = '';
      start = end;
    }
    open += text.slice(start);
    if (open.length > LONGEST_LINE) {
      lines.push(`${open}\n`);
      open = '';
    }
    if (lines.length > 0) yield lines;
  }
  if (open) yield [`${open}\n`];
}
