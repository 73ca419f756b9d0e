// Checks the code in the READMEs, the guides and the TSDoc comments. The convention:
//
// - Every block marked `ts` or `js` is type-checked against the built packages.
// - A fragment may use `world`, a ProcessGroup, and any export of a package without importing it.
// - A block that has imports and uses nothing else is a whole program. It is run and must exit with 0: on two
//   ranks if it calls `init`, and otherwise by itself.
// - A block whose first line is a comment with a file's name, such as `// sum.js`, is saved under that name for
//   the other blocks of its page.
// - A program that needs another host, a fixed port, a file or hardware is marked `js no-run` or `ts no-run`.
//   One that names a URL, a port or a host other than loopback is never run, even without the mark.
//
// With --list it only type-checks, and says what it would run.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { guides, readmes } from './docs-pages.mjs';
import { entryPoints, libraries, root } from './packages.mjs';

// There every package can be imported by its name.
const scratch = join(root, 'examples', 'build', 'docs');
const REACHES_OUT = /:\/\/|port\b\W+[1-9]|(host(name)?|iface|addr)\W+['"`](?!127\.0\.0\.1['"`])/i;

function blocksOf(page) {
  const raw = readFileSync(page, 'utf8');
  const text = page.endsWith('.ts') ? raw.replace(/^ *\*(?!\/) ?/gm, '') : raw;
  return [...text.matchAll(/^( *)```(ts|js|typescript|javascript)\b(.*)\n([\s\S]*?)^\1```/gm)].map(
    (match) => {
      const [, , language, marks, code] = match;
      const line = text.slice(0, match.index).split('\n').length;
      const name = code.match(/^\s*\/\/ ([\w-]+\.m?[jt]s)\b/)?.[1] ?? `line-${line}.${language[0]}s`;
      const where = relative(root, page);
      const runnable = !marks.includes('no-run') && !REACHES_OUT.test(code);
      return { where, line, code, runnable, path: join(scratch, where, name) };
    },
  );
}

const sources = [...libraries.map(({ folder }) => folder), join(root, 'umbrella')].flatMap((folder) =>
  readdirSync(join(folder, 'src'), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, 'src', name)),
);
const blocks = [...readmes, ...guides, ...sources].flatMap(blocksOf);

const { options } = ts.convertCompilerOptionsFromJson(
  {
    target: 'es2023',
    lib: ['es2024', 'esnext.disposable', 'esnext.float16'],
    module: 'nodenext',
    moduleDetection: 'force',
    types: ['node'],
    typeRoots: ['node_modules/@types'],
    strict: true,
    // Examples in JavaScript have no annotations.
    noImplicitAny: false,
    checkJs: true,
    skipLibCheck: true,
    noEmit: true,
  },
  root,
);

rmSync(scratch, { recursive: true, force: true });
for (const { path, code } of blocks) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code);
}
const roots = [...blocks.map(({ path }) => path), ...entryPoints.map(({ types }) => types)];
const bare = ts.createProgram(roots, options);

const checker = bare.getTypeChecker();
const supplies = new Map([['world', "const world = (await import('allranks')).getGroup();"]]);
for (const { specifier, types } of entryPoints) {
  for (const { name } of checker.getExportsOfModule(checker.getSymbolAtLocation(bare.getSourceFile(types)))) {
    if (!supplies.has(name)) supplies.set(name, `import { ${name} } from '${specifier}';`);
  }
}

// What a fragment lacks is what the compiler complains of. It goes in front, on the block's first line.
for (const block of blocks) {
  const named = bare
    .getSemanticDiagnostics(bare.getSourceFile(block.path))
    .filter(({ messageText }) => /^(Cannot find name|No value exists)/.test(messageText))
    .map(({ start, length }) => block.code.slice(start, start + length));
  const preamble = [...new Set(named)].map((name) => supplies.get(name) ?? '').join('');
  block.whole = named.length === 0 && /^\s*import /m.test(block.code);
  if (preamble) writeFileSync(block.path, preamble + block.code);
}

function fail({ where, line }, offset, message) {
  console.error(`${where}:${line + offset}: ${message}`);
  process.exitCode = 1;
}

const host = ts.createCompilerHost(options);
const read = host.getSourceFile;
host.getSourceFile = (path, ...rest) =>
  (!path.startsWith(scratch) && bare.getSourceFile(path)) || read(path, ...rest);
const program = ts.createProgram(roots, options, host);
for (const block of blocks) {
  const file = program.getSourceFile(block.path);
  for (const problem of [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]) {
    const { line } = file.getLineAndCharacterOfPosition(problem.start);
    fail(block, line + 1, ts.flattenDiagnosticMessageText(problem.messageText, '\n'));
  }
}

const programs = blocks.filter(({ whole, runnable }) => whole && runnable);
for (const block of programs) {
  console.log(`${block.where}:${block.line} is a whole program`);
  if (process.argv.includes('--list')) continue;
  const script = block.path.replace(/ts$/, 'js');
  const compilerOptions = { target: options.target, module: ts.ModuleKind.ESNext };
  writeFileSync(script, ts.transpileModule(block.code, { compilerOptions }).outputText);
  const launcher = [join(root, 'umbrella', 'bin', 'allranks.js'), 'run', '-n', '2'];
  const { status, error, stdout, stderr } = spawnSync(
    process.execPath,
    [...(/\binit\(/.test(block.code) ? launcher : []), script],
    { cwd: dirname(script), encoding: 'utf8', timeout: 90_000 },
  );
  if (status !== 0) fail(block, 0, `${error?.message ?? `It exited with ${status}.`}\n${stdout}${stderr}`);
}

rmSync(scratch, { recursive: true });
console.log(`${blocks.length} blocks of code, of which ${programs.length} can be run.`);
