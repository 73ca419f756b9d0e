// Joins the modules that tsc has emitted for the package in this folder into its dist/index.js. Node takes
// nearly a millisecond to load a module, and every rank of a job would pay that for two hundred of them.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { isAbsolute, relative, resolve } from 'node:path';
import { build } from 'rolldown';

const dist = resolve('dist');
const entry = resolve(dist, 'index.js');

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
  input: entry,
  platform: 'node',
  external: (specifier) => !specifier.startsWith('.') && !isAbsolute(specifier),
  treeshake: false,
  plugins: [{ name: 'emitted', load }],
  preserveEntrySignatures: 'strict',
  output: {
    dir: dist,
    chunkFileNames: 'joined-[name].js',
    minifyInternalExports: false,
    format: 'esm',
    sourcemap: true,
    sourcemapExcludeSources: true,
    comments: false,
  },
});
