// A job in a root folder that holds Node, its libraries and this repository, and no other program.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { lacks, succeeds } from '../harness/prerequisites.js';
import { allranks, expectJob, runOn, workerFile } from './job.js';

const repository = fileURLToPath(new URL('../..', import.meta.url));
const canMount = succeeds('unshare', '--mount', 'chroot', '/', 'true');

// All mounts are in a namespace of their own, so outside it the folder stays empty.
const ENTER = `
  set -e
  root=$1 repository=$2 files=$3
  shift 3
  mount -t tmpfs none "$root"
  mkdir -p "$root/proc" "$root/dev/shm" "$root/tmp" "$root$repository"
  mount -t proc none "$root/proc"
  mount --bind -o ro "$repository" "$root$repository"
  for file in $files; do
    mkdir -p "$root\${file%/*}"
    : >"$root$file"
    mount --bind "$file" "$root$file"
  done
  exec chroot "$root" "$@"`;

describe.skipIf(lacks('mount namespaces (root and util-linux)', canMount))('with no program but Node', () => {
  const root = mkdtempSync(join(tmpdir(), 'allranks-root-'));
  afterAll(() => rmdirSync(root));

  function container() {
    const libraries = execFileSync('ldd', [process.execPath], { encoding: 'utf8' }).match(/\/\S+/g);
    const files = [process.execPath, '/dev/null', ...libraries].join(' ');
    return { prefix: ['unshare', '--mount', 'sh', '-c', ENTER, 'sh', root, repository, files] };
  }

  test.concurrent('a job runs', async () => {
    expectJob([await runOn(container(), [...allranks, 'run', '-n', '3', workerFile])], 3);
  });

  test.concurrent('a killed launcher leaves no worker', async () => {
    const worker = `
      const present = ['/bin/sh', '/usr/bin/env', '/usr/bin/perl', '/bin/ps'].filter(fs.existsSync);
      console.log(JSON.stringify({ pid: process.pid, present }));
      setInterval(() => {}, 1000);`;
    const command = [...allranks, 'run', '--no-label', '--no-node', process.execPath, '-e', worker];
    const [file, ...args] = [...container().prefix, ...command];
    const launcher = spawn(file, args, { stdio: ['ignore', 'pipe', 'inherit'] });
    const [line] = await Promise.race([once(launcher.stdout, 'data'), once(launcher, 'close')]);
    launcher.kill('SIGKILL');
    const { pid, present } = JSON.parse(line);
    expect(present).toEqual([]);
    const isRunning = () => succeeds('grep', '-qv', ') Z ', `/proc/${pid}/stat`);
    await vi.waitFor(() => expect(isRunning()).toBe(false), { timeout: 100_000 });
  });
});
