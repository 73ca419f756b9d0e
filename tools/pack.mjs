// Writes a tarball of every built package to dist/packages, or to the folder given.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { addCarried, layOut } from './pack-layout.mjs';
import { libraries, root, umbrella } from './packages.mjs';

const destination = resolve(process.argv[2] ?? join(root, 'dist', 'packages'));
mkdirSync(destination, { recursive: true });
for (const name of readdirSync(destination)) {
  if (/^allranks-.*\.tgz$/.test(name)) rmSync(join(destination, name));
}

const stage = mkdtempSync(join(tmpdir(), 'allranks-pack-'));
try {
  const folders = [umbrella, ...libraries].map((each, index) => {
    const folder = join(stage, String(index));
    layOut(each, folder);
    if (each === umbrella) addCarried(folder);
    return folder;
  });
  execFileSync('npm', ['pack', '--loglevel=warn', '--pack-destination', destination, ...folders], {
    cwd: stage,
    stdio: 'inherit',
    shell: process.platform === 'win32',
  });
} finally {
  rmSync(stage, { recursive: true });
}
