// Holds the packages to their one-way dependency rule, in their manifests and in their imports.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const packages = process.argv[2] ?? fileURLToPath(new URL('../packages', import.meta.url));
const layers = {
  core: [],
  store: ['core'],
  collectives: ['store', 'core'],
  cli: ['collectives', 'store', 'core'],
  engine: ['core'],
  conformance: ['core'],
  transport: ['engine', 'core'],
};
const problems = [];

for (const name of readdirSync(packages)) {
  const allowed = layers[name.startsWith('transport-') ? 'transport' : name];
  if (!allowed) {
    problems.push(`${name} has no place in the dependency rule`);
    continue;
  }
  const check = (where, target) => {
    if (!allowed.includes(target)) problems.push(`${where} may not depend on ${target}`);
  };

  const manifest = JSON.parse(readFileSync(join(packages, name, 'package.json'), 'utf8'));
  for (const dependency of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })) {
    const [scope, target] = dependency.split('/');
    const loadedOnDemand = manifest.peerDependenciesMeta?.[dependency]?.optional && name === 'collectives';
    if (scope === '@allranks' && !loadedOnDemand) check(`${name}/package.json`, target);
  }

  const src = join(packages, name, 'src');
  for (const file of readdirSync(src, { recursive: true }).filter((path) => path.endsWith('.ts'))) {
    const code = readFileSync(join(src, file), 'utf8').replace(/\/\*[\s\S]*?\*\//g, '');
    for (const [, specifier] of code.matchAll(/(?:\bfrom|\bimport)\s*\(?'([^']+)'/g)) {
      if (specifier.startsWith('@allranks/')) check(`${name}/src/${file}`, specifier.split('/')[1]);
      else if (
        specifier.startsWith('.') &&
        !join(src, file, '..', specifier).startsWith(join(packages, name))
      ) {
        problems.push(`${name}/src/${file} reaches outside its package for ${specifier}`);
      }
    }
  }
}

for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
