// @ts-check
// Compiles the addons for another platform with zig. Each package's CMakeLists.txt says what it has there.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cache, fromCondaForge } from '../cache.mjs';
import { libraries, root } from '../packages.mjs';
import { PLATFORMS } from './platforms.mjs';

const ZIG_VERSION = '0.15.2';
const TOOLCHAIN = fileURLToPath(new URL('zig.cmake', import.meta.url));
const VERBS_HEADERS = '/usr/include/infiniband';

// Those of the Node that runs this serve every platform, and every later Node.
const nodeHeaders = join(
  process.env.npm_config_nodedir ?? resolve(process.execPath, '../..'),
  'include',
  'node',
);
const addonApi = dirname(
  createRequire(join(root, 'packages', 'engine', 'package.json')).resolve('node-addon-api/package.json'),
);

// zig compiles its C and C++ libraries once for each platform, which takes longer than the addons do.
const env = { ZIG_GLOBAL_CACHE_DIR: join(cache, 'zig-cache'), ...process.env };

function findZig() {
  const onPath = spawnSync('zig', ['env'], { encoding: 'utf8', env }).stdout ?? '';
  const [, path] = onPath.match(/zig_exe = "(.+)"/) ?? [];
  return path && onPath.includes(`"${ZIG_VERSION}"`) ? path : fromCondaForge('zig', ZIG_VERSION, 'bin/zig');
}

/**
 * Makes what stands in for node.lib: the names of Node-API and libuv, as imports from node.exe.
 *
 * @param {string} zig
 * @param {string} folder
 */
function importLibrary(zig, folder) {
  const [definitions, library] = [join(folder, 'node.def'), join(folder, 'node.lib')];
  const headers = ['js_native_api.h', 'node_api.h', 'uv.h'].map((name) =>
    readFileSync(join(nodeHeaders, name)),
  );
  const names = new Set(headers.join('').match(/\b(napi|node_api|uv)_\w+(?=\()/g));
  writeFileSync(definitions, ['NAME node.exe', 'EXPORTS', ...names, ''].join('\n'));
  execFileSync(zig, ['dlltool', '-m', 'i386:x86-64', '-d', definitions, '-l', library], { env });
  return library;
}

/**
 * The verbs headers are the same on every Linux, but the system's others must stay out of sight.
 *
 * @param {string} folder
 */
function verbsHeaders(folder) {
  if (!existsSync(VERBS_HEADERS))
    throw new Error('The binaries for Linux need the headers of libibverbs-dev.');
  cpSync(VERBS_HEADERS, join(folder, 'verbs', 'infiniband'), { recursive: true, preserveTimestamps: true });
  return join(folder, 'verbs');
}

/**
 * Leaves a platform's addons in `<output>/<platform>/<package's folder>/`.
 *
 * @param {string} platform
 * @param {string} output
 */
export function crossBuild(platform, output) {
  const zig = findZig();
  const { target, manifest } = PLATFORMS[platform];
  const work = join(root, 'build', platform);
  mkdirSync(work, { recursive: true });
  rmSync(join(output, platform), { recursive: true, force: true });
  const settings = Object.entries({
    CMAKE_TOOLCHAIN_FILE: TOOLCHAIN,
    CMAKE_BUILD_TYPE: 'Release',
    ALLRANKS_ZIG: zig,
    ALLRANKS_ZIG_TARGET: target,
    CMAKE_JS_INC: `${nodeHeaders};${addonApi}`,
    CMAKE_JS_LIB: manifest.os[0] === 'win32' ? importLibrary(zig, work) : '',
    CMAKE_INCLUDE_PATH: manifest.os[0] === 'linux' ? verbsHeaders(work) : '',
  }).map(([name, value]) => `-D${name}=${value}`);

  /** @param {string[]} args */
  const cmake = (...args) => {
    const { status, stdout, stderr, error } = spawnSync('cmake', args, {
      env,
      encoding: 'utf8',
      maxBuffer: Infinity,
    });
    if (status !== 0) throw new Error(`cmake ${args.join(' ')} failed:\n${error ?? stdout + stderr}`);
  };
  for (const { folder } of libraries.filter((library) => library.manifest.binary)) {
    const build = join(work, basename(folder));
    cmake('-S', folder, '-B', build, '--no-warn-unused-cli', ...settings);
    cmake('--build', build, '--parallel', String(availableParallelism()));
    for (const name of readdirSync(build).filter((file) => file.endsWith('.node'))) {
      cpSync(join(build, name), join(output, platform, basename(folder), name));
      console.log(`${platform}: ${name}`);
    }
  }
}
