// Joins the modules that tsc has emitted for the package in this folder into its entry points. Node takes
// nearly a millisecond to load a module, and every rank of a job would pay that for two hundred of them.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { isAbsolute, relative, resolve } from 'node:path';
import { build } from 'rolldown';

const dist = resolve('dist');
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(exports).flatMap((target) => (target.default ? [resolve(target.default)] : []));

// The modules stay in place, for threads that start from one. Without this file, the next tsc emits the
// plain index.js again, so a bundle is never older than its modules.
rmSync(resolve(dist, '.tsbuildinfo'), { force: true });
for (const name of readdirSync(dist)) if (name.startsWith('joined-')) rmSync(resolve(dist, name));

function load(path) {
  const ownUrl = `new URL('${relative(dist, path).replaceAll('\\', '/')}', import.meta.url).href`;
  return {
    code: readFileSync(path, 'utf8').replaceAll('import.meta.url', ownUrl),
    map: readFileSync(`${path}.map`, 'utf8'),
  };
}

await build({
  input: Object.fromEntries(entries.map((path) => [relative(dist, path).slice(0, -'.js'.length), path])),
  platform: 'node',
  external: (specifier) => !specifier.startsWith('.') && !isAbsolute(specifier),
  treeshake: false,
  plugins: [{ name: 'emitted', load }],
  preserveEntrySignatures: 'strict',
  output: {
    dir: dist,
    chunkFileNames: 'joined-[name].js',
    // `load` counts on the code being directly in dist/, which a second entry point need not be.
    manualChunks: (path) => (entries.length > 1 && !entries.includes(path) ? 'modules' : undefined),
    minifyInternalExports: false,
    format: 'esm',
    sourcemap: true,
    sourcemapExcludeSources: true,
    comments: false,
  },
});
