// Checks the tarballs in dist/packages with publint and are-the-types-wrong.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { libraries, root, tarballName, umbrella } from './packages.mjs';

// What the profile `esm-only` leaves out: resolvers that do not know that Node can `require` an ES module.
const OUTDATED_RESOLVERS = ['node10', 'node16-cjs'];

for (const { manifest } of [umbrella, ...libraries]) {
  const tarball = new Uint8Array(readFileSync(join(root, 'dist', 'packages', tarballName(manifest))));
  const { messages, pkg } = await publint({ pack: { tarball: tarball.buffer }, level: 'warning' });
  const analysis = await checkPackage(createPackageFromTarballData(tarball));
  const problems = [
    ...messages.map((message) => formatMessage(message, pkg)),
    ...(analysis.types ? [] : ['It has no types.']),
    ...(analysis.problems ?? [])
      .filter(({ resolutionKind }) => !OUTDATED_RESOLVERS.includes(resolutionKind))
      .map((problem) => JSON.stringify(problem)),
  ];
  console.log(`${manifest.name}: ${problems.length > 0 ? `\n  ${problems.join('\n  ')}` : 'ok'}`);
  if (problems.length > 0) process.exitCode = 1;
}
