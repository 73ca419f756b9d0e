// Builds the addon of the package in the current folder with cmake-js.
// With --describe, prints what the result depends on besides the sources, for nx's cache key.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';

if (process.argv.includes('--describe')) {
  const compiler = spawnSync(process.env.CXX ?? 'c++', ['--version'], { encoding: 'utf8' }).stdout;
  const optional = ['/usr/include/infiniband/verbs.h', '/usr/bin/mpicc'].map(existsSync);
  console.log(process.platform, process.arch, compiler, process.env.CXXFLAGS, optional);
} else if (existsSync('CMakeLists.txt')) {
  const cmakeJs = createRequire(import.meta.url).resolve('cmake-js/bin/cmake-js');
  const options = ['--parallel', '2', '--log-level', 'warn'];
  // Configuring each time finds a library that was installed since the last build.
  for (const command of ['configure', 'build']) {
    const { status } = spawnSync(process.execPath, [cmakeJs, command, ...options], { stdio: 'inherit' });
    if (status !== 0) process.exit(status ?? 1);
  }
}
