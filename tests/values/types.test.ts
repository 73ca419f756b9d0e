// What an editor shows, asked of TypeScript's language service.
import { fileURLToPath } from 'node:url';
import { ALGORITHMS } from '@allranks/collectives';
import ts from 'typescript';
import { expect, test } from 'vitest';

const FILE = fileURLToPath(new URL('program.ts', import.meta.url));
const PROGRAM = `
import { type BarrierOptions, DistError, type ProcessGroup } from '@allranks/collectives';
declare const world: ProcessGroup, error: DistError, text: string;

error.code === '/*code*/';
world.allReduce(new Float32Array(1), { algorithm: '/*algorithm*/' });

error.code === 'ENOENT';
const code: string = new DistError('', { code: text }).code;
const options: BarrierOptions = { algorithm: text };
const algorithm: string | undefined = options.algorithm;
class Mine extends DistError { override readonly code: string = 'MINE'; }
let copy = error.code;
copy = text;

const rows = await world.allReduceSparse({ indices: Int32Array.of(1), values: Float32Array.of(1) });
const kept: [Int32Array, Float32Array, number, string[]] =
  [rows.indices, rows.values, await world.allReduceObject(1, (a, b) => a + b), await world.allToAllObject(['a'])];
`;

const read = (path) => (path === FILE ? PROGRAM : ts.sys.readFile(path));
const service = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getCompilationSettings: () => ({
    strict: true,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types: [],
  }),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  getScriptFileNames: () => [FILE],
  getScriptVersion: () => '1',
  getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(read(path) ?? ''),
});
const completions = (mark) =>
  service.getCompletionsAtPosition(FILE, PROGRAM.indexOf(`/*${mark}*/`), {}).entries.map(({ name }) => name);

test('error.code completes', () => {
  expect(completions('code')).toEqual(expect.arrayContaining(['ERR_DIST_PEER_DIED', 'ERR_DIST_TIMEOUT']));
});

test('algorithm completes to exactly the names that there are', () => {
  expect(new Set(completions('algorithm'))).toEqual(new Set(Object.values(ALGORITHMS).flat()));
});

test('both still take any string, and the calls on values keep their types', () => {
  expect(service.getSemanticDiagnostics(FILE).map(({ messageText }) => messageText)).toEqual([]);
});
