// The Markdown files of the repository.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { libraries, root } from './packages.mjs';

/** The pages that the site shows beside the README. */
export const guides = [
  ...readdirSync(join(root, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .sort()
    .map((name) => join(root, 'docs', name)),
  join(root, 'CONTRIBUTING.md'),
].filter(existsSync);

const examples = readdirSync(join(root, 'examples')).map((name) => join(root, 'examples', name));

export const readmes = [root, join(root, 'examples'), ...examples, ...libraries.map(({ folder }) => folder)]
  .map((folder) => join(folder, 'README.md'))
  .filter(existsSync);
