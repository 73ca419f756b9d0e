// Joins the modules that tsc has emitted for the package in this folder into its entry points. Node takes
// nearly a millisecond to load a module, and every rank of a job would pay that for two hundred of them.
// The joined code needs no other file of its package, so that it also runs inside a user's bundle.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { build } from 'rolldown';
import { root } from './packages.mjs';

const dist = resolve('dist');
const { exports, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(exports).flatMap((target) => (target.default ? [resolve(target.default)] : []));

// The modules stay in place, for commands that start from one. Without this file, the next tsc emits the
// plain index.js again, so a bundle is never older than its modules.
rmSync(resolve(dist, '.tsbuildinfo'), { force: true });
for (const name of readdirSync(dist)) if (name.startsWith('joined-')) rmSync(resolve(dist, name));

const NO_MAP = JSON.stringify({ version: 3, sources: [], names: [], mappings: '' });

const JOINED_URL = 'joined-url';
/** A CommonJS bundle has an empty `import.meta`. Inside `try`, esbuild does not warn of that. */
const JOINED_URL_CODE = `
  export function joinedUrl() {
    try {
      if (import.meta.url) return import.meta.url;
    } catch {}
    return process.getBuiltinModule('node:url').pathToFileURL(__filename).href;
  }`;

const SCRIPT = '.script.js';

/**
 * Makes `<name>.script.js` export the code of `<name>.js` and of all that it imports, for a thread or a process to
 * evaluate. That code has no `import` statement and no `require`, so it is valid as either kind of module.
 *
 * @param {string} path
 */
async function embed(path) {
  const { output } = await build({
    input: `${path.slice(0, -SCRIPT.length)}.js`,
    platform: 'node',
    external: (specifier) => isBuiltin(specifier),
    // Joined, it could not be taken in part.
    resolve: { alias: { '@allranks/core': join(root, 'packages', 'core', 'src', 'index.ts') } },
    treeshake: { moduleSideEffects: false },
    write: false,
    output: { format: 'cjs', comments: false, minify: { compress: true, mangle: false } },
  });
  const script = `((require) => {${output[0].code}})(process.getBuiltinModule)`;
  writeFileSync(path, `export const script = ${JSON.stringify(script)};\n`);
  writeFileSync(`${path}.map`, NO_MAP);
}

/** @param {string} path */
function load(path) {
  if (path === JOINED_URL) return { code: JOINED_URL_CODE, map: NO_MAP };
  const ownUrl = `new URL('${relative(dist, path).replaceAll('\\', '/')}', joinedUrl()).href`;
  const code = readFileSync(path, 'utf8')
    .replaceAll("createRequire(import.meta.url)('../package.json').version", JSON.stringify(version))
    .replaceAll('import.meta.url', ownUrl);
  return {
    code: code.includes(ownUrl) ? `${code}\nimport { joinedUrl } from '${JOINED_URL}';` : code,
    map: readFileSync(`${path}.map`, 'utf8'),
  };
}

for (const name of readdirSync('src', { recursive: true, encoding: 'utf8' })) {
  if (name.endsWith('.script.ts')) await embed(resolve(dist, name.replace(/ts$/, 'js')));
}

await build({
  input: Object.fromEntries(entries.map((path) => [relative(dist, path).slice(0, -'.js'.length), path])),
  platform: 'node',
  external: (specifier) => specifier !== JOINED_URL && !specifier.startsWith('.') && !isAbsolute(specifier),
  treeshake: false,
  plugins: [{ name: 'emitted', resolveId: (id) => (id === JOINED_URL ? id : null), load }],
  preserveEntrySignatures: 'strict',
  output: {
    dir: dist,
    chunkFileNames: 'joined-[name].js',
    // `load` counts on the code being directly in dist/, which a second entry point need not be.
    manualChunks: (path) => (entries.length > 1 && !entries.includes(path) ? 'modules' : undefined),
    minifyInternalExports: false,
    format: 'esm',
    // The coverage of Node.js 20 fails on a joined file that names its map, unless that lies in node_modules. So only
    // packing adds the name, and a project that links to a clone keeps its coverage.
    sourcemap: 'hidden',
    sourcemapExcludeSources: true,
    comments: false,
  },
});
