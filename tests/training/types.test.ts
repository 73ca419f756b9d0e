import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

test('gradients have the types of their parameters, and programs that give only names compile', () => {
  const path = fileURLToPath(new URL('typed-program.ts', import.meta.url));
  const settings = { strict: true, module: 'nodenext', lib: ['esnext'], types: ['node'], noEmit: true };
  const program = ts.createProgram([path], ts.convertCompilerOptionsFromJson(settings, '.').options);
  const file = program.getSourceFile(path);
  const problems = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
  expect(ts.formatDiagnostics(problems, ts.createCompilerHost({}))).toBe('');
});
