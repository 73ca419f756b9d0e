import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { plot } from './plot.js';

const RESULTS = /(?<=<!-- bench:start -->\n)[\s\S]*(?=<!-- bench:end -->)/;

/** Puts a report between the markers of performance.md in a folder, and draws performance.svg beside it. */
export function writePage(folder, report, suites) {
  const path = join(folder, 'performance.md');
  const page = readFileSync(path, 'utf8');
  if (!RESULTS.test(page)) throw new Error(`${path} lacks <!-- bench:start --> or <!-- bench:end -->`);
  writeFileSync(join(folder, 'performance.svg'), plot(suites));
  writeFileSync(
    path,
    page.replace(RESULTS, () => `\n![allReduce times beside Open MPI's](performance.svg)\n\n${report}\n\n`),
  );
}
