import { createRequire } from 'node:module';

/** Of this package. The build writes it in, since a bundled program has no such file. */
export const VERSION: string = createRequire(import.meta.url)('../package.json').version;
