import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { scratchFolder, trace } from './command.js';

/*
 * Made up, so that the answers are known. Rank 2 is on another host, whose two clocks are both far off. It comes
 * 40 ms late to two allReduces that the others have in flight together, and never calls the last barrier. Rank 0
 * waits 5 ms for a message. Rank 1 is killed in mid-record.
 */
const FIXTURE = fileURLToPath(new URL('./version-1', import.meta.url));
const FILES = readdirSync(FIXTURE).sort();
const textOf = (rank: number) => readFileSync(join(FIXTURE, FILES[rank]), 'utf8');

function folderWith(...texts: string[]) {
  const folder = scratchFolder();
  for (const [index, text] of texts.entries()) writeFileSync(join(folder, `${index}.jsonl`), text);
  return folder;
}

test('a trace of version 1 opens, with its clocks aligned and the late rank named', () => {
  const { stdout, slicesOf } = trace(FIXTURE);
  expect(stdout).toContain("Job 1, group 'default': 3 ranks, 16 operations");
  expect(stdout).toContain('The last record of rank 1 was cut short');
  expect(stdout).toMatch(/beta: within 10\d µs/);
  expect(stdout).toMatch(/most for rank 2:\n +rank 2: 80\.4 ms, in \d operations\n +rank 1: 5\.0 ms/);
  expect(stdout).toContain(
    "barrier(), collective 4 of group 'default', on ranks 0, 1; rank 2 never called it",
  );

  const [first, late] = ['rank 0', 'rank 2'].map(slicesOf);
  expect((late[1].ts - first[1].ts) / 1000).toBeCloseTo(40, 1);
  expect(first[1]).toMatchObject({ name: 'allReduce', dur: 40_500, args: { bytes: 1024, sequence: 1 } });
  expect(first[2].tid).not.toBe(first[1].tid);
  expect(first.at(-1).name).toBe('barrier (never ended)');
});

test('clocks that drift apart are followed', () => {
  // Both ranks call a barrier of 100 µs each second, and the second's clock gains 50 µs in each.
  const fileOf = (rank: number) => {
    const [header, group] = textOf(2 * rank).split('\n');
    const clock = (time: number) => time * (1 + rank * 50e-6);
    const records = Array.from({ length: 600 }, (_, id) => [
      { type: 'start', id, time: clock(id * 1e6), group: 2, name: 'b', call: 'b()', bytes: 0, sequence: id },
      { type: 'end', id, time: clock(id * 1e6 + 100) },
    ]);
    return [header, group, ...records.flat().map((record) => JSON.stringify(record)), ''].join('\n');
  };
  const { stdout, slicesOf } = trace(folderWith(fileOf(0), fileOf(1)));
  const [steady, fast] = ['rank 0', 'rank 2'].map(slicesOf);
  expect(Math.max(...steady.map(({ ts }, index) => Math.abs(ts - fast[index].ts)))).toBeLessThan(1);
  expect(stdout).toContain('Only 2 of 3 ranks have a file here');
});

test('unknown records, and files that were cut off in their header, are passed over', () => {
  const { stdout } = trace(folderWith(`${textOf(0)}{"type":"later"}\n`, '', textOf(2).slice(0, 40)));
  expect(stdout).toContain('from 1 file.');
});

test.each([
  [
    'a newer version',
    () => [folderWith(textOf(0).replace('"version":1', '"version":2'))],
    /has version 2 .* reads version 1/,
  ],
  ['a foreign file', () => [folderWith('{"traceEvents":[]}')], /0\.jsonl is not a trace/],
  [
    'a damaged record',
    () => [folderWith(textOf(0).replace('"bytes":1024', '"bytes":"x"'))],
    /line 5: 'bytes'/,
  ],
  ['a file twice', () => [folderWith(textOf(0), textOf(0))], /two files hold rank 0/],
  ['an empty folder', () => [folderWith()], /there is no trace in/],
  ['a missing folder', () => ['nonesuch'], /there is no file or folder nonesuch/],
  ['an output that cannot be written', () => [FIXTURE, '-o', 'nonesuch/a.json'], /cannot write nonesuch/],
])('%s is a clear error', (_, argsOf, message) => {
  const { status, stderr } = trace(...argsOf());
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
});
